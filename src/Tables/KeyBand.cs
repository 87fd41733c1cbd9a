using System.Globalization;
using System.Text.RegularExpressions;

namespace PdSim.Tables;

/// <summary>The values that a numeric key cell covers: from Low up to, but not including, High.</summary>
internal readonly partial record struct KeyBand(double Low, double High)
{
    private const string Number = @"-?[0-9]+(?:\.[0-9]+)?";

    public static bool TryParse(string text, out KeyBand band)
    {
        band =
            int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var whole)
                ? new(whole, whole + 1.0)
            : text.Length <= 60 ? Parse(Plain(text))
            : default;
        return band.Low < band.High;
    }

    /// <summary>The band as a table would write it.</summary>
    public override string ToString() =>
        double.IsNegativeInfinity(Low) ? $"<{High}"
        : double.IsPositiveInfinity(High) ? $"{Low}+"
        : !double.IsInteger(Low) || !double.IsInteger(High) ? $"{Low}..{High}"
        : High == Low + 1 ? $"{Low}"
        : $"{Low}-{High - 1}";

    private static KeyBand Parse(string text)
    {
        if (Range().Match(text) is { Success: true } range)
        {
            var low = Value(range, "low");
            var high = Value(range, "high");
            return range.Groups["open"].Success ? new(low, high)
                : double.IsInteger(low) && double.IsInteger(high) && low <= high ? new(low, high + 1)
                : default;
        }

        if (From().Match(text) is { Success: true } from)
        {
            return new(Value(from, "low"), double.PositiveInfinity);
        }

        if (Under().Match(text) is { Success: true } under)
        {
            var high = Value(under, "high");
            return !under.Groups["closed"].Success ? Below(high)
                : double.IsInteger(high) ? Below(high + 1)
                : default;
        }

        var single = Single().Match(text);
        var value = single.Success ? Value(single, "low") : double.NaN;
        return double.IsInteger(value) ? new(value, value + 1) : default;
    }

    // "Under 5" starts at birth. An end at or below 0 cannot be an age, so that band has no lower end.
    private static KeyBand Below(double high) => new(high > 0 ? 0 : double.NegativeInfinity, high);

    private static double Value(Match match, string group) =>
        double.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    private static string Plain(string text)
    {
        var dashed = Dashes().Replace(text.ToLowerInvariant(), "-");
        return DecimalComma().Replace(Padding().Replace(dashed, ""), ".");
    }

    [GeneratedRegex("[\u2010-\u2015\u2212]")]
    private static partial Regex Dashes();

    // A space between two digits stays, so that "6 5" is not 65.
    [GeneratedRegex(
        @"^\s*age[ds]?|(?<=[0-9+]\s*)(?:years?|yrs?\.?|y\b)(?:\s+old|\s+of\s+age)?|(?<![0-9])\s+|\s+(?![0-9])"
    )]
    private static partial Regex Padding();

    [GeneratedRegex(@"(?<=[0-9]),(?=[0-9]{1,2}(?![0-9]))")]
    private static partial Regex DecimalComma();

    [GeneratedRegex($@"^(?:(?<low>{Number})(?:(?<open>\.\.|-<|to<|tounder)|-|to)(?<high>{Number}))$")]
    private static partial Regex Range();

    [GeneratedRegex(
        $@"^(?:(?<low>{Number})(?:\+|plus|\.\.|(?:and|or|&)(?:over|above|older|more|up))|(?:>=|≥)(?<low>{Number}))$"
    )]
    private static partial Regex From();

    [GeneratedRegex(
        $@"^(?:(?:<|under|below|lessthan)(?<high>{Number})|(?<closed><=|≤)(?<high>{Number})"
            + $"|(?<high>{Number})(?<closed>(?:and|or|&)(?:under|below|younger|less)))$"
    )]
    private static partial Regex Under();

    [GeneratedRegex($@"^(?<low>{Number})$")]
    private static partial Regex Single();
}
