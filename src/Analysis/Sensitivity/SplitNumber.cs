using System.Text.RegularExpressions;

namespace PdSim.Analysis.Sensitivity;

/// <summary>Finds a number such as 1,500 that a list of values has cut in two at its thousands separator.</summary>
internal static partial class SplitNumber
{
    public static bool HasShape(string first, string second) => Thousands().IsMatch($"{first},{second}");

    /// <summary>
    /// Whether two neighbouring values are more likely one. 500,900 is usually two, so the parameter's own value
    /// decides: it must be nearer to the whole number than to its first part, as a ratio.
    /// </summary>
    public static bool IsLikely(string first, string second, double? usual)
    {
        double Distance(string text) => Math.Abs(Math.Log(Math.Abs(double.Parse(text) / usual!.Value)));

        return HasShape(first, second)
            && (usual is null or 0 ? first.TrimStart('-').Length == 1 : Distance(first + second) < Distance(first));
    }

    [GeneratedRegex(@"\A-?[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]+)?\z")]
    private static partial Regex Thousands();
}
