using PdSim.Statistics.Inference;
using PdSim.Statistics.Input;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Epidemiology;

internal enum Likelihood
{
    Exact,
    Normal,
}

internal sealed record RatioRequest(string Prevalent, string Population, string Cases, string PersonYears)
    : StatisticsRequest
{
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>With no terms there is no regression.</summary>
    public RegressionFormula Formula { get; init; } = RegressionFormula.Parse([], []);

    public Likelihood Likelihood { get; init; }

    public McmcSettings Sampling { get; init; } = new();
}

/// <summary>Those who have a diagnosis among some people, and new diagnoses in some person-time.</summary>
internal readonly record struct RatioStratum(double Prevalent, double Population, double Cases, double PersonYears)
{
    public double Ratio => Prevalent / Population / (Cases / PersonYears);

    public double LogVariance => (1 / Prevalent) - (1 / Population) + (1 / Cases);
}

internal sealed record GroupRatio(
    IReadOnlyDictionary<string, string> Keys,
    double Prevalent,
    double Population,
    double Cases,
    double PersonYears,
    Interval Prevalence,
    Interval Incidence,
    Interval Ratio
)
{
    internal RatioStratum Stratum => new(Prevalent, Population, Cases, PersonYears);
}

internal sealed record FittedRatio(int Line, IReadOnlyDictionary<string, string> Keys, double Observed, Interval Ratio);

internal sealed record RatioResult(GroupRatio All, IReadOnlyList<GroupRatio> Groups)
    : StatisticsResult(PrevalenceRatio.Name)
{
    public Likelihood? Likelihood { get; init; }

    public RegressionFit? Regression { get; init; }

    public IReadOnlyList<FittedRatio>? Fitted { get; init; }

    public McmcSettings? Sampling { get; init; }

    public IReadOnlyDictionary<string, Posterior>? Posteriors { get; init; }

    public IReadOnlyDictionary<string, DrawHistogram>? Charts { get; init; }
}

/// <summary>Prevalence over incidence, which is roughly the years lived with a diagnosis.</summary>
internal static class PrevalenceRatio
{
    public const string Name = "epi ratio";

    public static RatioResult Estimate(RatioRequest request, CancellationToken cancellation)
    {
        var data = Dataset.Read(
            request.File,
            [
                request.Prevalent,
                request.Population,
                request.Cases,
                request.PersonYears,
                .. request.By,
                .. request.Formula.Columns,
            ]
        );
        var prevalent = CaseCounts.AmongPeople(data, request.Prevalent, request.Population);
        var incident = CaseCounts.InTime(data, request.Cases, request.PersonYears);

        GroupRatio Of(Group group)
        {
            var sums = new RatioStratum(
                group.Sum(prevalent.Cases),
                group.Sum(prevalent.Denominators),
                group.Sum(incident.Cases),
                group.Sum(incident.Denominators)
            );
            var ratio = new Interval(Interval.Finite(sums.Ratio), null, null);
            if (sums.Prevalent > 0 && sums.Cases > 0)
            {
                ratio = ConfidenceLimits.LogWald(sums.Ratio, sums.LogVariance, request.Level);
            }
            else
            {
                var lacking = sums.Cases == 0 ? request.Cases : request.Prevalent;
                data.Notes.Add(
                    $"The ratio for {group.Name} {(ratio.Estimate is null ? "is undefined" : "has no limits")}, "
                        + $"because \"{lacking}\" is 0 there."
                );
            }

            var prevalence = ConfidenceLimits.Wilson(sums.Prevalent, sums.Population, request.Level);
            var incidence = ConfidenceLimits.ExactPoisson(sums.Cases, sums.PersonYears, request.Level);
            return new(
                group.Keys,
                sums.Prevalent,
                sums.Population,
                sums.Cases,
                sums.PersonYears,
                prevalence,
                incidence,
                ratio
            );
        }

        var crude = new RatioResult(Of(Grouping.All(data)), [.. Grouping.By(data, request.By).Select(Of)])
        {
            Data = data.Summary,
            Level = request.Level,
            Notes = data.Notes,
            Warnings = data.Warnings,
        };
        return request.Formula.Terms.Count == 0
            ? crude
            : new RatioRegression(request, data, prevalent, incident).AddTo(crude, cancellation);
    }
}
