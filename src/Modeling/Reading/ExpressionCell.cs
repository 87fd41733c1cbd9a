using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>
/// Reads a table's cell as an expression. Much that people write in tables is valid arithmetic without being meant so.
/// </summary>
internal static class ExpressionCell
{
    public static Expression Parse(Table table, int row, int column)
    {
        var text = table.Cell(row, column);
        if (text is "" or "NA" or "N/A" or "n/a" or "#N/A" or "-" or "." or ".." or ":")
        {
            throw NoValue(table, row, column);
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

        return ExpressionParser.Parse(
            text,
            new SourceLocation(table.Name, table.LineOf(row), table.PlaceOf(row, column))
        );
    }

    public static TableException NoValue(Table table, int row, int column)
    {
        var mark = table.ErrorIn(row, column) ?? table.Cell(row, column);
        return table.Fault(
            row,
            column,
            $"\"{table.Headers[column]}\" has no value in this row{(mark == "" ? "" : $", only \"{mark}\"")}; "
                + "fill it in, or remove the row"
        );
    }

    /// <summary>A warning if the cell may as well mean something else; null if it may not.</summary>
    public static string? Doubt(Expression cell) =>
        cell is Literal { Value: > 0 } number && cell.Text.StartsWith('(')
            ? $"{cell.Location}: \"{cell.Text}\" is read as {number.Value:G6}. "
                + "In accounts, brackets mean a negative number; write a minus sign, or remove them."
            : DoubtfulArithmetic.Warning(cell);
}
