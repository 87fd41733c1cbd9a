using PdSim.Documents;
using PdSim.Modeling;

namespace PdSim.Application.Exploring;

/// <summary>Warns where a new value for an input disagrees with its distribution.</summary>
internal static class InputWarnings
{
    private const double Rounding = 1e-6;

    /// <summary>Of the inputs whose distribution has a centre of its own.</summary>
    public static IEnumerable<string> IgnoredByPsa(Model model, IEnumerable<string> saved) =>
        from name in saved
        let distribution = model.Definitions[name].Distribution
        where distribution is { NeedsValue: false }
        select $"A PSA will ignore the saved value of {name}, and still draw it from {distribution.Text}. "
            + "Change that distribution under Edit.";

    /// <summary>Of the Dirichlet groups whose values in a run do not add up to 1.</summary>
    public static IEnumerable<string> UnbalancedGroups(Model model, RunResult run) =>
        from parameter in run.Model.Parameters
        let label = model.Definitions[parameter.Name].Distribution?.Group
        where label is not null
        group parameter by label into members
        let sum = members.Sum(member => member.Value ?? double.NaN)
        where Math.Abs(sum - 1) > Rounding
        select $"The Dirichlet group of {PlainText.List(members.Select(member => member.Name))} adds up to "
            + $"{sum:g7}, not 1. A change to one member does not move the others, so change them too.";
}
