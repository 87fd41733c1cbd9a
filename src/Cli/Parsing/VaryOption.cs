using PdSim.Application.Studies;
using PdSim.Cli.Output;

namespace PdSim.Cli.Parsing;

/// <summary>Reads the values of <c>--vary</c>.</summary>
internal static class VaryOption
{
    public const string Name = "--vary";

    private const int MostSteps = 1_000_000;

    /// <summary><c>NAME</c> or <c>NAME=LOW,HIGH</c>.</summary>
    public static Variation Range(string text, ModelBundle model) =>
        Split(text, model) switch
        {
            [{ Length: > 0 } name] => new Variation(name),
            [{ Length: > 0 } name, var ends]
                when Numbers(ends, ',') is [var low, var high] && !HasGroupOfDigits(ends) => new Variation(
                name,
                low,
                high
            ),
            _ => throw new InputException(
                $"{Name} takes NAME or NAME=LOW,HIGH, such as price=500,1500, not \"{text}\""
            ),
        };

    /// <summary><c>NAME=A,B,C</c> or <c>NAME=FROM:TO:STEP</c>.</summary>
    public static SweepAxis Axis(string text, ModelBundle model) =>
        Split(text, model) switch
        {
            [{ Length: > 0 } name, var list] when Numbers(list, ',') is { } values => new SweepAxis(
                name,
                Listed(values, list, text)
            ),
            [{ Length: > 0 } name, var steps] when Numbers(steps, ':') is [var from, var to, var step] => new SweepAxis(
                name,
                Steps(from, to, step, text)
            ),
            _ => throw new InputException(
                $"{Name} takes NAME=A,B,C or NAME=FROM:TO:STEP, such as price=500:1500:250, not \"{text}\""
            ),
        };

    private static string[] Split(string text, ModelBundle model)
    {
        var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        if (
            parts is [var name, var list]
            && !HasGroupOfDigits(list)
            && VaryWarnings.Of(name, list, model) is { } warning
        )
        {
            Terminal.Warn(warning);
        }

        return parts;
    }

    private static double[]? Numbers(string text, char separator) =>
        Array.ConvertAll(text.Split(separator), NumberOption.Parse) is var numbers && !numbers.Contains(null)
            ? Array.ConvertAll(numbers, number => number!.Value)
            : null;

    // A comma within a number would quietly make two of it: 1,000,2,000 is not 1, 0, 2 and 0.
    private static double[] Listed(double[] values, string list, string text) =>
        HasGroupOfDigits(list) || values.Distinct().Count() < values.Length
            ? throw new InputException(
                $"in {Name} {text}, a value is repeated or cut in two; commas part the values, "
                    + "so write numbers as 1000 and 0.5"
            )
            : values;

    private static bool HasGroupOfDigits(string list) =>
        list.Split(',').Skip(1).Any(part => part is ['0', >= '0' and <= '9', ..]);

    private static double[] Steps(double from, double to, double step, string text)
    {
        var count = Math.Floor(((to - from) / step) + 1e-9);
        if (!(count is >= 0 and < MostSteps))
        {
            throw new InputException(
                $"in {Name} {text}, the step must lead from the first number to the second, "
                    + $"in fewer than {MostSteps:N0} steps"
            );
        }

        // Rounding makes three steps of 0.1 the 0.3 that was meant.
        double Tidied(double value) => Math.Abs(value) < 1e-9 * Math.Abs(step) ? 0 : double.Parse($"{value:G14}");
        return
        [
            .. Enumerable.Range(0, (int)count + 1).Select(index => index == 0 ? from : Tidied(from + (index * step))),
        ];
    }
}
