using System.Text.RegularExpressions;

namespace PdSim.Tables;

/// <summary>What agencies and programs write in place of a value. A dash is left out, as it may mean 0.</summary>
internal static partial class MissingMarks
{
    /// <summary>Marks that mean nothing else: NA, [c], a colon, a spreadsheet's error.</summary>
    public static bool IsSign(ReadOnlySpan<char> cell) => MayBeMark(cell) && Sign().IsMatch(cell);

    /// <summary>Words that mark a gap among numbers. Elsewhere they are labels, as for a viral load.</summary>
    public static bool IsWord(ReadOnlySpan<char> cell) => MayBeMark(cell) && Word().IsMatch(cell);

    public static bool IsMark(ReadOnlySpan<char> cell) => IsSign(cell) || IsWord(cell);

    /// <summary>A spreadsheet's error, other than the #N/A that people use on purpose.</summary>
    public static bool IsFailure(string cell) => cell is ['#', .., '!' or '?'];

    private static bool MayBeMark(ReadOnlySpan<char> cell) =>
        cell.Length is > 0 and < 20 && !char.IsAsciiDigit(cell[0]);

    [GeneratedRegex(
        @"^(?:(?-i:NA|NaN)|<NA>|n/a|n\.a\.?|not (?:applicable|available)|\.{1,3}|…|:(?: ?[a-z])?|\[[cuwxz]\]"
            + @"|#(?:N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Sign();

    [GeneratedRegex(
        @"^(?:suppressed|unreliable|missing|null|na|nan|no data|not (?:stated|known|recorded|reported)|\*{1,2})$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Word();
}
