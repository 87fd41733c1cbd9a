using System.Text.RegularExpressions;

namespace PdSim.Tables;

/// <summary>Tells what a cell's text is, for the rules that part data from what surrounds them.</summary>
internal static partial class CellKind
{
    public static bool IsNumber(ReadOnlySpan<char> cell) => WrittenNumber.Read(cell).Shape != NumberShape.Text;

    public static bool IsAnswer(string cell) => cell.ToLowerInvariant() is "yes" or "no" or "true" or "false";

    /// <summary>A number, a band or a sex.</summary>
    public static bool IsValue(string cell) =>
        IsNumber(cell) || KeyBand.TryParse(cell, out _) || SexLabel.TryParse(cell, out _);

    public static bool IsTotalLabel(ReadOnlySpan<char> cell) =>
        cell is [var first, _, _, ..] && char.IsAsciiLetter(first) && Total().IsMatch(cell);

    [GeneratedRegex(
        "^(?:(?:grand |sub-? ?)?totals?|all(?: ages| persons| people)?|overall|both sexes|persons)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Total();
}
