using System.Text.RegularExpressions;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Files;

/// <summary>Reads a table of <c>name,value</c> as overrides.</summary>
internal static partial class ParameterFile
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

            if (IsCutAtComma(table, row, value))
            {
                var whole = table.Cell(row, value);
                var rest = table.Cell(row, value + 1);
                warn?.Invoke(
                    $"{new SourceLocation(table.Name, table.LineOf(row))}: {table.Cell(row, name)} is read as "
                        + $"{whole}, and {rest} falls under \"{table.Headers[value + 1]}\". "
                        + $"If {whole},{rest} is one number, write {whole}{rest}."
                );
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

    /// <summary>Whether a value such as 1,500 seems to have spilt into the next column, which is not read.</summary>
    private static bool IsCutAtComma(Table table, int row, int column) =>
        !table.IsSheet
        && column + 1 < table.Headers.Count
        && Thousands().IsMatch($"{table.Cell(row, column)},{table.Cell(row, column + 1)}")
        && (table.Cell(row, column).TrimStart('-').Length == 1 || !HoldsOwnNumbers(table, column + 1));

    /// <summary>As a column of limits or standard errors does.</summary>
    private static bool HoldsOwnNumbers(Table table, int column) =>
        table.RowCount > 1 && Enumerable.Range(0, table.RowCount).All(row => table.TryNumber(row, column, out _));

    [GeneratedRegex(@"\A-?[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]+)?\z")]
    private static partial Regex Thousands();
}
