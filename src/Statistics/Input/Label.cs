using System.Globalization;

namespace PdSim.Statistics.Input;

/// <summary>Compares what was typed in an option with what stands in a cell.</summary>
internal static class Label
{
    /// <summary>Whether they are the same word in any case, or the same number.</summary>
    public static bool Matches(string typed, string cell) =>
        typed.Equals(cell, StringComparison.OrdinalIgnoreCase) || (AsNumber(typed) is { } number && number == AsNumber(cell));

    public static double? AsNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value) ? value : null;

    public static void RefuseRepeats(string option, IEnumerable<string> names)
    {
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new InputException($"{option} names \"{repeated}\" twice");
        }
    }
}
