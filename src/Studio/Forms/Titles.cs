using System.Diagnostics.CodeAnalysis;
using System.Text.RegularExpressions;
using PdSim.Application.Commands;

namespace PdSim.Studio.Forms;

/// <summary>What a page calls a command or an option. One that is not listed goes by its own name.</summary>
internal static partial class Titles
{
    private static readonly Dictionary<string, string> Known = new()
    {
        ["run"] = "Base case",
        ["psa"] = "Probabilistic analysis",
        ["one-way"] = "One-way sensitivity",
        ["sweep"] = "Sweep or cases",
        ["break-even"] = "Break-even value",
        ["attribute"] = "Attributable fraction",
        ["validate"] = "Validation",
        ["calibrate"] = "Calibration",
        ["appraise"] = "Full appraisal",
        ["survival fit"] = "Survival curves",
        ["epi rates"] = "Rates",
        ["epi standardize"] = "Standardised rates",
        ["epi poisson"] = "Poisson regression",
        ["epi ratio"] = "Prevalence over incidence",
        ["dx accuracy"] = "Test accuracy",
        ["dx latent-class"] = "Accuracy with no gold standard",
        ["dx logistic"] = "Logistic regression",
        ["dx roc"] = "ROC curves",
        ["--by"] = "Report by",
        ["--set"] = "Changed inputs",
        ["--parameters"] = "Table of changed inputs",
        ["--compare"] = "Further comparison",
        ["--group"] = "Group for EVPPI",
        ["--vary"] = "Parameter to vary",
        ["--percent"] = "Default range in percent",
        ["--observed"] = "Observed data",
        ["--starts"] = "Starting points",
        ["--posterior"] = "Sample the posterior",
        ["--redact"] = "Redact confidential inputs",
        ["--reference"] = "Comparator",
        ["--positive"] = "Positive values",
        ["--truth"] = "True status",
        ["--together"] = "Fit arms together",
        ["--cure"] = "Fit cure models",
        ["--unit"] = "Unit of time",
        ["--person-years"] = "Person-years",
        ["--standard"] = "Standard population",
        ["--level"] = "Level of intervals",
    };

    public static string Of(string name) =>
        Known.GetValueOrDefault(name)
        ?? (
            name.TrimStart('-').Replace('-', ' ') is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : ""
        );

    /// <summary>An option's help, in a form's words.</summary>
    public static string HelpFor(CommandField field, CommandForm form) =>
        Reword(field.Description.Replace("; may be repeated", "").Replace(" Repeatable.", ""), form);

    /// <summary>The question that a command answers, without what its help adds for a terminal.</summary>
    public static string PurposeOf(CommandForm form) => form.Description.Split(" --out ")[0];

    /// <summary>A command's words, with the title of each of the form's fields in place of its option.</summary>
    [return: NotNullIfNotNull(nameof(text))]
    public static string? Reword(string? text, CommandForm form) =>
        text is null
            ? null
            : OptionName()
                .Replace(text, option =>
                    form.Fields.Any(field => field.Name == option.Value) ? $"“{Of(option.Value)}”" : option.Value
                );

    /// <summary>What an empty box shows: its default if that is a number, or else how a value is written.</summary>
    public static string? PlaceholderFor(CommandField field) =>
        NumericDefault().Match(field.Description) is { Success: true } number
            ? number.Groups[1].Value
            : field.Shape switch
            {
                "NAME[=LOW,HIGH]" => "name, or name=low,high",
                "A:B" => "scenario:scenario",
                { } shape when shape.Contains('=') || shape.Contains('-') => shape.ToLowerInvariant(),
                { } shape when shape.Contains(',') => "One, or several with commas",
                _ => null,
            };

    [GeneratedRegex("--[a-z][a-z-]*")]
    private static partial Regex OptionName();

    [GeneratedRegex(@"Default: ([0-9.]*[0-9])\.$")]
    private static partial Regex NumericDefault();
}
