using System.Text.RegularExpressions;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>
/// Reads a table's cell as an expression. Much that people write in tables is valid arithmetic without being meant so.
/// </summary>
internal static partial class ExpressionCell
{
    public static Expression Parse(Table table, int row, int column)
    {
        var text = table.Cell(row, column);
        if (text is "" or "NA" or "N/A" or "n/a" or "#N/A" or "-" or "." or ".." or ":")
        {
            throw table.Fault(
                row,
                column,
                $"\"{table.Headers[column]}\" has no value in this row; fill it in, or remove the row"
            );
        }

        if (
            KeyBand.TryParse(text, out _) || DateOnly.TryParseExact(text, ["yyyy-MM-dd", "d/M/yyyy", "M/d/yyyy"], out _)
        )
        {
            throw table.Fault(
                row,
                column,
                $"\"{text}\" looks like a band or a date, not a value; if this is arithmetic, put it in brackets, "
                    + $"and if \"{table.Headers[column]}\" is a key, add it to keys"
            );
        }

        return ExpressionParser.Parse(text, new SourceLocation(table.Name, table.LineOf(row), table.PlaceOf(column)));
    }

    /// <summary>A warning if the cell may as well mean something else; null if it may not.</summary>
    public static string? Doubt(Expression cell)
    {
        var otherwise = cell switch
        {
            Literal { Value: > 0 } when cell.Text.StartsWith('(') =>
                "In accounts, brackets mean a negative number; write a minus sign, or remove them.",
            _ when Date().IsMatch(cell.Text) => "If it is arithmetic and not a date, put it in brackets.",
            OperationCall { Operation: Operation.Subtract, Operands: [Literal low, Literal high] }
                when low.Value >= 0 && low.Value < high.Value && !cell.Text.StartsWith('(') =>
                "If it is arithmetic and not a range, put it in brackets.",
            _ => null,
        };
        return otherwise is null
            ? null
            : $"{cell.Location}: \"{cell.Text}\" is read as {Calculator.Evaluate(cell, _ => double.NaN):G6}. "
                + $"{otherwise}";
    }

    [GeneratedRegex(@"^[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}$")]
    private static partial Regex Date();
}
