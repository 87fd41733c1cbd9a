using PdSim.Statistics.Input;
using PdSim.Tables;

namespace PdSim.Statistics.Regression;

/// <summary>
/// A column of a regression. A number has no levels; a factor's values are indices in its levels, of which the first is
/// the reference.
/// </summary>
internal sealed record Predictor(string Name, double[] Values, IReadOnlyList<string>? Levels)
{
    private const int MostNumbersAmongLabels = 10;

    private static readonly HashSet<string> OtherMarksOfAGap = new(
        ["inf", "-inf", "-", "?"],
        StringComparer.OrdinalIgnoreCase
    );

    public IEnumerable<string> CoefficientNames => Levels?.Skip(1).Select(level => $"{Name}={level}") ?? [Name];

    public static Predictor Read(Dataset data, string header, string? reference)
    {
        var numbers = data.NumbersOrNaN(header);
        var isNumeric = !numbers.Any(double.IsNaN);
        if (isNumeric && reference is null)
        {
            return new(header, numbers, null);
        }

        var (levels, codes) = isNumeric ? ByValue(numbers) : data.Categories(header);
        if (reference is null)
        {
            CheckForStrayText(data, header, numbers, levels, codes);
        }

        if (levels.Count == 1)
        {
            throw data.Fault(
                $"column \"{header}\" is \"{levels[0]}\" in every row, so it is collinear with the intercept; "
                    + "leave it out of --terms"
            );
        }

        var first = reference is null ? 0 : Find(data, header, [.. levels], reference);
        return new(
            header,
            [
                .. codes.Select(code =>
                    code == first ? 0.0
                    : code < first ? code + 1
                    : code
                ),
            ],
            [levels[first], .. levels.Where((_, code) => code != first)]
        );
    }

    private static Factor ByValue(double[] numbers)
    {
        var values = numbers.Distinct().Order().ToArray();
        return new(
            [.. values.Select(value => value.ToString())],
            [.. numbers.Select(value => Array.BinarySearch(values, value))]
        );
    }

    private static int Find(Dataset data, string header, List<string> levels, string reference)
    {
        var index = levels.Contains(reference)
            ? levels.IndexOf(reference)
            : levels.FindIndex(level => CellLabel.Matches(reference, level));
        return index >= 0
            ? index
            : throw data.Fault(
                $"--reference-level: no row has \"{reference}\" in column \"{header}\""
                    + $"{Spelling.Hint(reference, levels)}"
            );
    }

    // One slip in a column of measurements would otherwise turn it into a factor, unnoticed.
    private static void CheckForStrayText(
        Dataset data,
        string header,
        double[] numbers,
        IReadOnlyList<string> levels,
        int[] codes
    )
    {
        var distinctNumbers = numbers.Where(double.IsFinite).Distinct().Count();
        if (distinctNumbers == 0)
        {
            return;
        }

        var isBand = levels.Select(level => KeyBand.TryParse(level, out _)).ToList();
        var textRows = Enumerable.Range(0, numbers.Length).Where(row => double.IsNaN(numbers[row])).ToList();
        var stray = textRows.FirstOrDefault(row => !isBand[codes[row]], -1);
        if (textRows.FirstOrDefault(row => OtherMarksOfAGap.Contains(levels[codes[row]]), -1) is >= 0 and var gap)
        {
            throw data.CellFault(gap, header, "is not a number; leave a missing value empty, or write NA");
        }

        if (stray >= 0 && (distinctNumbers > MostNumbersAmongLabels || textRows.Count == 1))
        {
            throw data.CellFault(
                stray,
                header,
                "is not a number, though the column holds numbers; correct it, "
                    + "or make the column a factor with --reference-level"
            );
        }

        if (stray >= 0 || textRows.Count * 2 < numbers.Length)
        {
            var row = stray >= 0 ? stray : textRows[0];
            data.Warn(
                $"Column \"{header}\" is taken as a factor, "
                    + $"because \"{levels[codes[row]]}\" on line {data.LineOf(row)} is not a number."
            );
        }
    }
}
