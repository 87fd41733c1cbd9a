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

    /// <summary>Each arm's chart of extrapolations, with only its chosen fit and the Kaplan-Meier curve.</summary>
    internal List<DrawnChart> DrawChosen(IReadOnlyDictionary<string, string> families) =>
        [
            .. from arm in Survival?.KaplanMeier.Keys ?? []
            let family = families.GetValueOrDefault(Survival!.GroupOf(arm))
            from chart in Report.Sections.SelectMany(section => section.Blocks).OfType<XyChart>()
            where chart.Name == $"extrapolation-{arm}"
            select DrawnChart.Of(
                chart with
                {
                    Caption = $"The {family} fit for {arm}, over the Kaplan-Meier estimate.",
                    Series = [.. chart.Series.Where(series => series.Name == family || series.Colour is null)],
                }
            ),
        ];
}
