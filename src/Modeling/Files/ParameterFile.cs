using PdSim.Tables;

namespace PdSim.Modeling;

/// <summary>Reads a table of <c>name,value</c> as overrides.</summary>
internal static class ParameterFile
{
    public static IReadOnlyDictionary<string, string> Read(DataFile file) => Findings.Require(_ => Read(TableReader.Read(file.Name, file.Content, ["name", "value"])));

    private static OrderedDictionary<string, string> Read(Table table)
    {
        var (name, value) = (table.FindColumn("name"), table.FindColumn("value"));
        if (name < 0 || value < 0)
        {
            throw new Place(table.Name, table.HeaderLine).Error($"a table of parameters needs the columns name and value; this one has {string.Join(", ", table.Headers)}");
        }

        var overrides = new OrderedDictionary<string, string>();
        for (var row = 0; row < table.RowCount; row++)
        {
            var text = table.TryNumber(row, value, out var number) ? number.ToString("R") : table.Cell(row, value);
            ExpressionParser.Parse(text, new Place(table.Name, table.LineOf(row), table.PlaceOf(value)));
            if (!overrides.TryAdd(table.Cell(row, name), text))
            {
                throw table.Fault(row, name, $"\"{table.Cell(row, name)}\" is given twice");
            }
        }

        return overrides;
    }
}
