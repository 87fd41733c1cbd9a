using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace PdSim.Cli.Parsing;

/// <summary>Options that take numbers. The parser's own would read "0,5" as 5, and accept "NaN".</summary>
internal static class NumberOption
{
    public static Option<double?> Real(string name, string description, string helpName = "N") =>
        new(name)
        {
            Description = description,
            HelpName = helpName,
            CustomParser = given => Read(given, name, given.Tokens[^1].Value),
        };

    public static Option<double[]> Reals(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = given => [.. given.Tokens.Select(token => Read(given, name, token.Value) ?? 0)],
        };

    /// <summary>A whole number from 1.</summary>
    public static Option<int?> Count(string name, string description, int most = int.MaxValue) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = given => (int?)ReadWhole(given, name, 1, most),
        };

    public static Option<long?> Whole(string name, string description, long least) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = given => ReadWhole(given, name, least, long.MaxValue),
        };

    /// <summary>A finite number with a decimal point and no separators, or null.</summary>
    public static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    private static double? Read(ArgumentResult given, string name, string text)
    {
        var number = Parse(text);
        if (number is null)
        {
            given.AddError($"{name} takes a number such as 20000 or 0.5, not \"{text}\"");
        }

        return number;
    }

    private static long? ReadWhole(ArgumentResult given, string name, long least, long most)
    {
        var text = given.Tokens[^1].Value;
        if (
            decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && decimal.IsInteger(number)
            && number >= least
            && number <= most
        )
        {
            return (long)number;
        }

        var range =
            least == long.MinValue ? ""
            : most < int.MaxValue || number > most ? $" from {least} to {most}"
            : $" from {least}";
        given.AddError($"{name} takes a whole number{range}, not \"{text}\"");
        return null;
    }
}
