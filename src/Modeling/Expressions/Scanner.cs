using System.Globalization;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Expressions;

/// <summary>A cursor over an expression's text, which knows its location in the file.</summary>
/// <param name="isVerbatim">Whether an offset in the text is an offset in the file's line.</param>
/// <param name="allowsDots">Whether a name may hold dots, as a measure's does.</param>
internal sealed class Scanner(string text, SourceLocation start, bool isVerbatim, bool allowsDots)
{
    private int at;

    public SourceLocation Here
    {
        get
        {
            SkipSpace();
            return isVerbatim && at > 0 ? start with { Column = start.Column + at } : start;
        }
    }

    public bool AtEnd => Next == '\0' && at >= text.Length;

    private char Next
    {
        get
        {
            SkipSpace();
            return CharAt(at);
        }
    }

    public static bool IsName(string word) => word.Length > 0 && StartsName(word[0]) && word.All(ContinuesName);

    public bool Take(string symbol)
    {
        SkipSpace();
        var isHere =
            text.AsSpan(at).StartsWith(symbol) && !(StartsName(symbol[0]) && ContinuesName(CharAt(at + symbol.Length)));
        at += isHere ? symbol.Length : 0;
        return isHere;
    }

    public void Expect(string symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected($"\"{symbol}\"");
        }
    }

    public string? TakeName()
    {
        if (!StartsName(Next))
        {
            return null;
        }

        var from = at;
        while (ContinuesName(CharAt(at)) || (allowsDots && CharAt(at) == '.'))
        {
            at++;
        }

        return text[from..at];
    }

    public double? TakeNumber()
    {
        if (!char.IsAsciiDigit(Next) && !(Next == '.' && char.IsAsciiDigit(CharAt(at + 1))))
        {
            return null;
        }

        var location = Here;
        var from = at;
        SkipDigits();
        if (at - from == 3 && text[from] == '0')
        {
            throw location.Error(
                $"\"{text[from..at]}\" looks like the end of a number with a thousands separator; write 20000, "
                    + "not 20,000"
            );
        }

        if (CharAt(at) == '.')
        {
            at++;
            SkipDigits();
        }

        var exponent = at + (CharAt(at + 1) is '+' or '-' ? 2 : 1);
        if (CharAt(at) is 'e' or 'E' && char.IsAsciiDigit(CharAt(exponent)))
        {
            at = exponent;
            SkipDigits();
        }

        var value = double.Parse(text.AsSpan(from..at), NumberStyles.Float, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? value
            : throw location.Error($"{Shorten(text[from..at])} is too large a number");
    }

    public InputException Unexpected(string wanted)
    {
        var advice = Next switch
        {
            ',' => "Write numbers with a decimal point and no thousands separator.",
            '%' => "Write a percentage as a fraction, such as 0.035; for a remainder, use mod(a, b).",
            '=' => "To compare, write ==.",
            '&' or '|' or '!' => "Write and, or and not as words.",
            '*' => "For a power, write ^.",
            '£' or '$' or '€' => "Write an amount without its currency sign.",
            '−' or '–' or '—' or '×' or '÷' => "Use the keyboard's -, * and /.",
            '“' or '”' or '‘' or '’' => "Use straight quotes.",
            '\0' when wanted.Contains(')') => "Inside {} or [], put quotes around an expression that has a comma.",
            _ => null,
        };
        var found = AtEnd ? "it ends" : $"\"{Shorten(text[at..].Trim())}\" stands";
        return Here.Error(
            $"cannot read \"{Shorten(text.Trim())}\": {found} where {wanted} should",
            advice is null ? [] : [advice]
        );
    }

    private static string Shorten(string part) =>
        (part.Length > 60 ? part[..57] + "..." : part).ReplaceLineEndings(" ");

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool ContinuesName(char letter) => StartsName(letter) || char.IsAsciiDigit(letter);

    private char CharAt(int index) => index < text.Length ? text[index] : '\0';

    private void SkipSpace()
    {
        while (char.IsWhiteSpace(CharAt(at)))
        {
            at++;
        }
    }

    private void SkipDigits()
    {
        while (char.IsAsciiDigit(CharAt(at)))
        {
            at++;
        }
    }
}
