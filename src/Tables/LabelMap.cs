using System.Globalization;

namespace PdSim.Tables;

/// <summary>Finds cells among labels that a user typed, whatever their case or spacing, and 1.0 as 1.</summary>
internal sealed class LabelMap
{
    private readonly Dictionary<string, string?> byText = [];
    private readonly Dictionary<string, string?>.AlternateLookup<ReadOnlySpan<char>> bySpan;
    private readonly Dictionary<string, string> byKey = [];
    private readonly Dictionary<double, string> byNumber = [];

    public LabelMap(IEnumerable<(string Label, string Value)> pairs)
    {
        bySpan = byText.GetAlternateLookup<ReadOnlySpan<char>>();
        foreach (var (label, value) in pairs)
        {
            byText.TryAdd(label, value);
            byKey.TryAdd(HeaderRow.Key(label), value);
            if (IsPlainNumber(label, out var number))
            {
                byNumber.TryAdd(number, value);
            }
        }
    }

    public static LabelMap Of(IEnumerable<string> labels) => new(labels.Select(label => (label, label)));

    /// <summary>Null if the cell is none of the labels.</summary>
    public string? Find(ReadOnlySpan<char> cell)
    {
        if (bySpan.TryGetValue(cell, out var value))
        {
            return value;
        }

        if (IsPlainNumber(cell, out var number))
        {
            return byNumber.GetValueOrDefault(number);
        }

        // Words repeat down a column, so each is worked out once.
        value = byKey.GetValueOrDefault(HeaderRow.Key(cell.ToString()));
        if (WrittenNumber.Read(cell) is { Shape: NumberShape.Plain or NumberShape.Point or NumberShape.Comma } written)
        {
            value ??= byNumber.GetValueOrDefault(written.Value);
        }

        bySpan[cell] = value;
        return value;
    }

    private static bool IsPlainNumber(ReadOnlySpan<char> text, out double number) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);
}
