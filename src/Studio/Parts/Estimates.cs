using PdSim.Application.Commands;
using PdSim.Documents;
using PdSim.Statistics.Survival;
using PdSim.Studio.Charts;

namespace PdSim.Studio.Parts;

/// <summary>An analysis of data, for <see cref="EstimatesView"/>.</summary>
public sealed class Estimates
{
    /// <param name="subject">The name of the data.</param>
    internal Estimates(Estimation estimation, string subject, IReadOnlyList<string> notices)
    {
        Estimation = estimation;
        Subject = subject;
        Notices = notices;
        Report = new(estimation.Output.Page);
    }

    internal Estimation Estimation { get; }

    internal string Subject { get; }

    internal IReadOnlyList<string> Notices { get; }

    internal Report Report { get; }

    internal SurvivalResult? Survival => Estimation.Result as SurvivalResult;

    /// <summary>From the lowest AIC.</summary>
    internal IEnumerable<KeyValuePair<string, CurveFit>> FitsOf(string group) =>
        Survival!.Fits[group].Where(fit => fit.Value.Converged).OrderBy(fit => fit.Value.Aic);

    /// <summary>For each arm: every fit over its Kaplan-Meier curve, and the chosen one extrapolated.</summary>
    /// <param name="arms">A group of arms that were fitted together.</param>
    internal List<DrawnChart> Draw(string arms, string family) =>
        [
            .. from arm in Survival!.KaplanMeier.Keys
            where Survival.GroupOf(arm) == arms
            from chart in new[] { ChartNamed($"fits-{arm}"), Extrapolation(arm, family) }
            select DrawnChart.Of(chart),
        ];

    private XyChart ChartNamed(string name) =>
        Report.Sections.SelectMany(section => section.Blocks).OfType<XyChart>().First(chart => chart.Name == name);

    private XyChart Extrapolation(string arm, string family)
    {
        var all = ChartNamed($"extrapolation-{arm}");
        return all with
        {
            Caption = $"The {family} fit for {arm}, on to the horizon.",
            Series = [.. all.Series.Where(series => series.Name == family || series.Colour is null)],
        };
    }
}
