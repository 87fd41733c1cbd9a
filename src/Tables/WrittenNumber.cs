using System.Globalization;
using System.Text.RegularExpressions;

namespace PdSim.Tables;

internal enum NumberShape
{
    /// <summary>Not a number at all.</summary>
    Text,

    /// <summary>Digits and separators that make no number, such as 1,23,4.</summary>
    Malformed,

    /// <summary>It reads the same under any convention, and shows none.</summary>
    Plain,

    /// <summary>It can only come from a file whose decimal mark is a point.</summary>
    Point,

    /// <summary>It can only come from a file whose decimal mark is a comma.</summary>
    Comma,

    /// <summary>Like 1.234: a decimal, or thousands.</summary>
    PointOrThousands,

    /// <summary>Like 1,234.</summary>
    CommaOrThousands,
}

/// <summary>What one cell says as a number, before its neighbours settle any doubt.</summary>
/// <param name="Shape">Which conventions it fits.</param>
/// <param name="Value">Its value; where there is doubt, with the mark as a decimal mark.</param>
/// <param name="AsThousands">Where there is doubt, its value with the mark as a thousands separator.</param>
internal readonly partial record struct WrittenNumber(NumberShape Shape, double Value = 0, double AsThousands = 0)
{
    private const int LongestNumber = 400;

    public static WrittenNumber Read(ReadOnlySpan<char> cell)
    {
        // No number starts with a small letter, and labels such as "area 12" should not each cost a search.
        if (cell.Length > LongestNumber || !cell.ContainsAnyInRange('0', '9') || char.IsAsciiLetterLower(cell[0]))
        {
            return default;
        }

        if (
            double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            && double.IsFinite(value)
        )
        {
            var digits = cell.TrimStart("+-");
            var point = digits.IndexOf('.');
            if (point is < 1 or > 3 || digits[0] == '0' || digits.Length != point + 4 || digits.ContainsAny('e', 'E'))
            {
                return new(point < 0 ? NumberShape.Plain : NumberShape.Point, value);
            }

            return new(NumberShape.PointOrThousands, value, Math.Round(value * 1000));
        }

        var match = Decorated().Match(cell.ToString().Replace('\u2212', '-').Replace('\u2013', '-'));
        return match.Success && match.Groups["sign"].Captures.Count <= 1 ? Read(match) : default;
    }

    private static WrittenNumber Read(Match match)
    {
        var body = match.Groups["body"].Value;
        var exponent =
            (
                match.Groups["exponent"].Success
                    ? int.Parse(match.Groups["exponent"].ValueSpan, CultureInfo.InvariantCulture)
                    : 0
            ) - (match.Groups["percent"].Success ? 2 : 0);

        // The exponent goes into the text, so that 7.1% is the very double that 0.071 is.
        double Value(char mark)
        {
            var digits = string.Concat(body.Where(letter => char.IsAsciiDigit(letter) || letter == mark));
            return double.Parse(
                $"{match.Groups["sign"].Value}{digits.Replace(',', '.')}e{exponent}",
                CultureInfo.InvariantCulture
            );
        }

        WrittenNumber number = (WithPoint().IsMatch(body), WithComma().IsMatch(body)) switch
        {
            (false, false) => new(NumberShape.Malformed),
            (true, false) => new(NumberShape.Point, Value('.')),
            (false, true) => new(NumberShape.Comma, Value(',')),
            _ when body.Contains('.') => new(NumberShape.PointOrThousands, Value('.'), Value(',')),
            _ when body.Contains(',') => match.Groups["exponent"].Success
                ? new(NumberShape.Comma, Value(','))
                : new(NumberShape.CommaOrThousands, Value(','), Value('.')),
            _ => new(NumberShape.Plain, Value('.')),
        };
        return double.IsFinite(number.Value) ? number : new(NumberShape.Malformed);
    }

    private const string Currency = @"(?:(?:[A-Z]{1,3})?\p{Sc}|GBP\s|USD\s|EUR\s|CHF\s)";

    [GeneratedRegex(
        $@"^'?(?<sign>[-+])?\s*{Currency}?\s*(?<sign>[-+])?(?<body>[.,]?[0-9](?:[0-9.,'’\s]*[0-9.])?)"
            + $@"(?:[eE](?<exponent>[-+]?[0-9]{{1,4}}))?\s*(?:(?<percent>%)|\p{{Sc}}|GBP|USD|EUR|CHF)?$"
    )]
    private static partial Regex Decorated();

    // The last grouping is the Indian one, 12,34,567.
    [GeneratedRegex(
        @"^(?:[0-9]*|[1-9][0-9]{0,2}(?:[,'’\s][0-9]{3})+|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.[0-9]*)?$"
    )]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^(?:[0-9]*|[1-9][0-9]{0,2}(?:[.'’\s][0-9]{3})+)(?:,[0-9]+)?$")]
    private static partial Regex WithComma();
}
