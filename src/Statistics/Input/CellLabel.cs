using System.Globalization;
using PdSim.Tables;

namespace PdSim.Statistics.Input;

/// <summary>Compares what was typed in an option with what stands in a cell.</summary>
internal static class CellLabel
{
    /// <summary>Whether they are the same word in any case or Unicode form, or the same number.</summary>
    public static bool Matches(string typed, string cell) =>
        UnicodeForm.Composed(typed).Equals(cell, StringComparison.OrdinalIgnoreCase)
        || (AsNumber(typed) is { } number && number == AsNumber(cell));

    /// <summary>
    /// The same for labels that differ only in how they were typed, such as 65-69 and 65 to 69, or Leeds and LEEDS.
    /// </summary>
    public static string Gist(string label) =>
        AsNumber(label)?.ToString("R")
        ?? (KeyBand.TryParse(label, out var band) ? band.ToString() : HeaderRow.Key(label).TrimEnd('.'));

    public static double? AsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    public static void RefuseRepeats(string option, IEnumerable<string> names)
    {
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new InputException($"{option} names \"{repeated}\" twice");
        }
    }
}
