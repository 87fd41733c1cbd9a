using System.Text.RegularExpressions;

namespace PdSim.Statistics.Input;

/// <summary>Published tables often carry their totals as rows, and summing those counts everyone twice.</summary>
internal static partial class TotalRows
{
    /// <summary>
    /// A warning for the first row that is labelled like a total, in a column where other rows are not.
    /// </summary>
    public static IEnumerable<string> Warnings(InputTable table, int[] rows)
    {
        foreach (var (column, header) in table.Headers.Index())
        {
            bool IsTotal(int row) =>
                table.Text(row, column) is [var first, _, _, ..] label
                && char.IsAsciiLetter(first)
                && Total().IsMatch(label);

            if (Array.FindIndex(rows, IsTotal) is >= 0 and var index && !Array.TrueForAll(rows, IsTotal))
            {
                yield return $"Line {table.LineOf(rows[index])} has \"{table.Text(rows[index], column)}\" in column \""
                    + $"{header}\", and is counted like any other row. If it sums other rows, remove it.";
                yield break;
            }
        }
    }

    [GeneratedRegex(
        "^(?:(?:grand |sub-? ?)?totals?|all(?: ages| persons| people)?|overall|both sexes|persons)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Total();
}
