using PdSim.Modeling.Reading;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Files;

/// <summary>Reads a table of <c>name,value</c> as overrides.</summary>
internal static class ParameterFile
{
    /// <param name="warn">Told of each line that was passed over, and of each value that may be misread.</param>
    public static IReadOnlyDictionary<string, string> Read(DataFile file, Action<string>? warn = null) =>
        Diagnostics.Require(_ => Read(TableReader.Read(file.Name, file.Content, ["name", "value"]), warn));

    private static OrderedDictionary<string, string> Read(Table table, Action<string>? warn)
    {
        var name = table.FindColumn("name");
        var value = table.FindColumn("value");
        if (name < 0 || value < 0)
        {
            throw new SourceLocation(table.Name, table.HeaderLine).Error(
                "a table of parameters needs the columns name and value; "
                    + $"this one has {string.Join(", ", table.Headers)}"
            );
        }

        foreach (var skipped in table.Skipped)
        {
            warn?.Invoke($"{table.Name}: {skipped}.");
        }

        var overrides = new OrderedDictionary<string, string>();
        for (var row = 0; row < table.RowCount; row++)
        {
            var expression = table.TryNumber(row, value, out var number)
                ? null
                : ExpressionCell.Parse(table, row, value);
            if (expression is not null && ExpressionCell.Doubt(expression) is { } doubt)
            {
                warn?.Invoke(doubt);
            }

            if (!overrides.TryAdd(table.Cell(row, name), expression?.Text ?? number.ToString("R")))
            {
                throw table.Fault(row, name, $"\"{table.Cell(row, name)}\" is given twice");
            }
        }

        foreach (var doubt in table.Doubts)
        {
            warn?.Invoke($"{table.Name}: {doubt}.");
        }

        return overrides;
    }
}
