using PdSim.Statistics.Inference;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Epidemiology;

internal sealed record StandardiseRequest(string Cases, string Age, StandardPopulation Standard) : RatesRequest(Cases);

internal sealed record BandRate(string Age, double Weight, double Cases, double Denominator, Interval Crude);

internal sealed record StandardisedGroup(
    IReadOnlyDictionary<string, string> Keys,
    double Cases,
    double Denominator,
    Interval Crude,
    Interval Standardized,
    double? Se,
    IReadOnlyList<BandRate> Bands
);

internal sealed record StandardiseResult(
    RateMeasure Measure,
    double Per,
    string Standard,
    StandardisedGroup All,
    IReadOnlyList<StandardisedGroup> Groups
) : StatisticsResult(Standardisation.Name);

/// <summary>Direct standardisation by age.</summary>
internal static class Standardisation
{
    public const string Name = "epi standardize";

    public static StandardiseResult Estimate(StandardiseRequest request)
    {
        var data = Dataset.Read(request.File, [.. request.Columns, request.Age]);
        var counts = request.Count(data);
        var strata = AgeStrata.Match(data, request.Age, request.Standard);

        StandardisedGroup Of(Group group)
        {
            var rowsIn = group.Rows.ToLookup(row => strata.OfRow[row]);
            var bands = new List<BandRate>();
            foreach (var (stratum, age) in strata.Names.Index())
            {
                var cases = rowsIn[stratum].Sum(row => counts.Cases[row]);
                var denominator = rowsIn[stratum].Sum(row => counts.Denominators[row]);
                bands.Add(new(age, strata.Weights[stratum], cases, denominator, request.Crude(cases, denominator)));
            }

            if (bands.Find(band => band.Denominator == 0) is not { } empty)
            {
                return Standardise(group, bands, request);
            }

            var lack = $"no denominator for {group.Name} in the band {empty.Age} of column \"{request.Age}\"";
            if (group.Keys.Count == 0)
            {
                throw data.Fault($"there is {lack}, so it cannot be standardised; use wider bands");
            }

            data.Warn($"There is {lack}, so its standardised figure is undefined. Use wider bands or fewer groups.");
            var allCases = group.Sum(counts.Cases);
            var whole = group.Sum(counts.Denominators);
            return new(group.Keys, allCases, whole, request.Crude(allCases, whole), Interval.Undefined, null, bands);
        }

        return new(
            request.Measure,
            request.Per,
            request.Standard.Title,
            Of(Grouping.All(data)),
            [.. Grouping.By(data, request.By).Select(Of)]
        )
        {
            Data = data.Summary,
            Level = request.Level,
            Notes = data.Notes,
            Warnings = data.Warnings,
        };
    }

    private static StandardisedGroup Standardise(Group group, List<BandRate> bands, StandardiseRequest request)
    {
        double WeightOfCase(BandRate band) => request.Per * band.Weight / band.Denominator;

        var rate = bands.Sum(band => WeightOfCase(band) * band.Cases);
        var variance = bands.Sum(band => WeightOfCase(band) * WeightOfCase(band) * band.Cases);
        var cases = bands.Sum(band => band.Cases);
        var denominator = bands.Sum(band => band.Denominator);
        var limits = ConfidenceLimits.FayFeuer(rate, variance, bands.Max(WeightOfCase), request.Level);
        return new(
            group.Keys,
            cases,
            denominator,
            request.Crude(cases, denominator),
            limits,
            Math.Sqrt(variance),
            bands
        );
    }
}
