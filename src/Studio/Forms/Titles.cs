using System.Text.RegularExpressions;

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
    };

    public static string Of(string name) =>
        Known.GetValueOrDefault(name)
        ?? (
            name.TrimStart('-').Replace('-', ' ') is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : ""
        );

    /// <summary>An option's help, which names other options as a form does.</summary>
    public static string HelpFor(string description) =>
        OptionName()
            .Replace(description.Replace("; may be repeated", "").Replace(" Repeatable.", ""), option =>
                $"“{Of(option.Value)}”"
            );

    [GeneratedRegex("--[a-z][a-z-]*")]
    private static partial Regex OptionName();
}
