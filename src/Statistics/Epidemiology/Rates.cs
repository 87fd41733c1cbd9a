using PdSim.Statistics.Inference;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Epidemiology;

internal enum RateMeasure
{
    Rate,
    Proportion,
}

internal record RatesRequest(string Cases) : StatisticsRequest
{
    public string? PersonYears { get; init; }

    public string? Population { get; init; }

    public IReadOnlyList<string> By { get; init; } = [];

    public double Per
    {
        get;
        init =>
            field = value is > 0 and <= 1e15
                ? value
                : throw new InputException($"--per must be above 0, such as 1000, not {value}");
    } = 1;

    public RateMeasure Measure =>
        (PersonYears, Population) switch
        {
            (null, _) => RateMeasure.Proportion,
            (_, null) => RateMeasure.Rate,
            _ => throw new InputException("give --person-years or --population, not both"),
        };

    public IReadOnlyList<string?> Columns => [Cases, Measure == RateMeasure.Rate ? PersonYears : Population, .. By];

    public CaseCounts Count(Dataset data) =>
        PersonYears is null
            ? CaseCounts.AmongPeople(data, Cases, Population)
            : CaseCounts.InTime(data, Cases, PersonYears);

    /// <summary>The crude figure with its limits, scaled.</summary>
    public Interval Crude(double cases, double denominator) =>
        (
            Measure == RateMeasure.Rate
                ? ConfidenceLimits.ExactPoisson(cases, denominator, Level)
                : ConfidenceLimits.Wilson(cases, denominator, Level)
        ).Map(value => value * Per);
}

internal sealed record GroupRate(
    IReadOnlyDictionary<string, string> Keys,
    double Cases,
    double Denominator,
    double? Estimate,
    double? Low,
    double? High
)
{
    internal Interval Interval => new(Estimate, Low, High);
}

internal sealed record RatesResult(RateMeasure Measure, double Per, GroupRate All, IReadOnlyList<GroupRate> Groups)
    : StatisticsResult(Rates.Name);

/// <summary>Crude rates and proportions.</summary>
internal static class Rates
{
    public const string Name = "epi rates";

    public static RatesResult Estimate(RatesRequest request)
    {
        var data = Dataset.Read(request.File, request.Columns);
        var counts = request.Count(data);

        GroupRate Of(Group group)
        {
            var cases = group.Sum(counts.Cases);
            var denominator = group.Sum(counts.Denominators);
            if (denominator == 0)
            {
                data.Notes.Add($"The figure for {group.Name} is undefined, because its denominator is 0.");
            }

            var (estimate, low, high) = request.Crude(cases, denominator);
            return new(group.Keys, cases, denominator, estimate, low, high);
        }

        return new(request.Measure, request.Per, Of(Grouping.All(data)), [.. Grouping.By(data, request.By).Select(Of)])
        {
            Data = data.Summary,
            Level = request.Level,
            Notes = data.Notes,
            Warnings = data.Warnings,
        };
    }
}
