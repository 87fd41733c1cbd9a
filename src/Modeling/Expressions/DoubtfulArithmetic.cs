using System.Text.RegularExpressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Expressions;

/// <summary>
/// Finds valid arithmetic that is more often something else: a date, a range, or a number with a comma in it.
/// </summary>
internal static partial class DoubtfulArithmetic
{
    // 2000 is left out, as in 1/2000.
    private const string Year = "(?:19[5-9][0-9]|20(?!00)[0-9]{2})";
    private const string Month = "(?:0?[1-9]|1[0-2])";

    /// <summary>A warning that says what to write instead; null if there is no doubt.</summary>
    /// <param name="expression">A whole expression, with its text.</param>
    public static string? Warning(Expression expression)
    {
        var advice = expression switch
        {
            _ when Date().IsMatch(expression.Text) =>
                "If it is arithmetic and not a date, put it in brackets. Write a date as a year, such as 2024.25.",
            OperationCall { Operation: Operation.Subtract, Operands: [Literal low, Literal high] }
                when low.Value >= 0 && low.Value < high.Value && !expression.Text.StartsWith('(') =>
                "If it is arithmetic and not a range, put it in brackets. For a range, write one value.",
            _ => null,
        };
        return advice is null
            ? CommaWarning(expression.Text, expression.Location)
            : $"{expression.Location}: \"{expression.Text}\" is read as "
                + $"{Calculator.Evaluate(expression, _ => double.NaN):G6}. {advice}";
    }

    /// <summary>A warning if a comma between a call's arguments may be meant as part of one number.</summary>
    public static string? CommaWarning(string text, SourceLocation location)
    {
        // Where the other commas have a space, one without stands out. The three arguments of if vouch for its commas.
        var isSpaced = text.Contains(", ", StringComparison.Ordinal);
        var pair = JoinedNumbers()
            .Matches(text)
            .FirstOrDefault(match => isSpaced || (Thousands().IsMatch(match.Value) && !IsInIf(text, match.Index)));
        return pair is null
            ? null
            : $"{location}: \"{pair.Value}\" is read as separate arguments, {pair.Value.Replace(",", " and ")}. "
                + "Write one number with a decimal point and no thousands separator, or put a space after the comma.";
    }

    private static bool IsInIf(string text, int at)
    {
        for (var depth = 0; at > 0 && depth >= 0; )
        {
            depth += text[--at] switch
            {
                ')' => 1,
                '(' => -1,
                _ => 0,
            };
        }

        return text.AsSpan(0, at).TrimEnd().EndsWith("if");
    }

    // 2024-04-01 and 1/4/24; 12/2024; 2024-04; and a financial year, as in 2024/25 and 2024-2025.
    [GeneratedRegex(
        $@"^(?:[0-9]{{1,4}}([-/])[0-9]{{1,2}}\1[0-9]{{1,4}}|{Month}[-/]{Year}|{Year}[-/](?:[0-9]{{1,2}}|{Year}))$"
    )]
    private static partial Regex Date();

    [GeneratedRegex(@"(?<![\w.])[0-9]+(?:,[0-9]+)+")]
    private static partial Regex JoinedNumbers();

    [GeneratedRegex(@"(?:^|,)[1-9][0-9]{0,2},[0-9]{3}(?:,|$)")]
    private static partial Regex Thousands();
}
