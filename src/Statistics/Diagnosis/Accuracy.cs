using PdSim.Documents;
using PdSim.Statistics.Inference;

namespace PdSim.Statistics.Diagnosis;

internal sealed record AccuracyRequest(GoldStandard Truth, IReadOnlyList<string> Tests) : StatisticsRequest
{
    public string? Count { get; init; }

    public double? Prevalence
    {
        get;
        init =>
            field = value is null or (>= 0 and <= 1)
                ? value
                : throw new InputException($"--prevalence must be from 0 to 1, such as 0.2, not {value}");
    }
}

internal sealed record TestAccuracy(
    double TruePositives,
    double FalsePositives,
    double FalseNegatives,
    double TrueNegatives
)
{
    public required Interval Sensitivity { get; init; }

    public required Interval Specificity { get; init; }

    public required Interval Ppv { get; init; }

    public required Interval Npv { get; init; }

    public required Interval LrPositive { get; init; }

    public required Interval LrNegative { get; init; }

    public double? RuleIn => Sensitivity.Estimate * Ppv.Estimate;

    public double? RuleOut => Specificity.Estimate * Npv.Estimate;

    public double? PpvAtPrevalence { get; init; }

    public double? NpvAtPrevalence { get; init; }
}

internal sealed record AccuracyResult(
    double Ill,
    double Well,
    double? Prevalence,
    IReadOnlyDictionary<string, TestAccuracy> Tests
) : StatisticsResult(Accuracy.Name);

/// <summary>Tests against a gold standard.</summary>
internal static class Accuracy
{
    public const string Name = "dx accuracy";

    public static AccuracyResult Estimate(AccuracyRequest request)
    {
        var (data, positive) = TestResults.Read(request.File, request.Tests, request.Truth.Column, request.Count);
        var ill = request.Truth.Read(data);

        TestAccuracy Of(Func<int, bool> isPositive)
        {
            var cells = new double[4];
            for (var row = 0; row < data.Rows; row++)
            {
                cells[(isPositive(row) ? 0 : 2) + (ill[row] ? 0 : 1)] += data.Weights[row];
            }

            return Measure(cells[0], cells[1], cells[2], cells[3], request);
        }

        var tests = request.Tests.Zip(positive).ToDictionary(test => test.First, test => Of(row => test.Second[row]));
        if (tests.Count > 1)
        {
            tests[TestResults.Parallel] = Of(row => positive.Exists(test => test[row]));
            tests[TestResults.Serial] = Of(row => positive.TrueForAll(test => test[row]));
        }

        data.Notes.AddRange(tests.Select(test => NoteOnEmptyCells(test.Key, test.Value, request)).OfType<string>());
        var any = tests.Values.First();
        return new(
            any.TruePositives + any.FalseNegatives,
            any.FalsePositives + any.TrueNegatives,
            request.Prevalence,
            tests
        )
        {
            Data = data.Summary,
            Level = request.Level,
            Notes = data.Notes,
            Warnings = data.Warnings,
        };
    }

    public static double Ppv(double prevalence, double sensitivity, double specificity) =>
        prevalence * sensitivity / ((prevalence * sensitivity) + ((1 - prevalence) * (1 - specificity)));

    public static double Npv(double prevalence, double sensitivity, double specificity) =>
        Ppv(1 - prevalence, specificity, sensitivity);

    private static TestAccuracy Measure(
        double truePositives,
        double falsePositives,
        double falseNegatives,
        double trueNegatives,
        AccuracyRequest request
    )
    {
        var ill = truePositives + falseNegatives;
        var well = falsePositives + trueNegatives;
        var level = request.Level;
        Interval LikelihoodRatio(double ofIll, double ofWell) =>
            ofIll > 0 && ofWell > 0
                ? ConfidenceLimits.LogWald(
                    ofIll / ill / (ofWell / well),
                    (1 / ofIll) - (1 / ill) + ((1 / ofWell) - (1 / well)),
                    level
                )
                : new(ofWell > 0 ? 0 : null, null, null);
        double? AtPrevalence(Func<double, double, double, double> value) =>
            request.Prevalence is { } prevalence
                ? Interval.Finite(value(prevalence, truePositives / ill, trueNegatives / well))
                : null;

        return new(truePositives, falsePositives, falseNegatives, trueNegatives)
        {
            Sensitivity = ConfidenceLimits.Wilson(truePositives, ill, level),
            Specificity = ConfidenceLimits.Wilson(trueNegatives, well, level),
            Ppv = ConfidenceLimits.Wilson(truePositives, truePositives + falsePositives, level),
            Npv = ConfidenceLimits.Wilson(trueNegatives, trueNegatives + falseNegatives, level),
            LrPositive = LikelihoodRatio(truePositives, falsePositives),
            LrNegative = LikelihoodRatio(falseNegatives, trueNegatives),
            PpvAtPrevalence = AtPrevalence(Ppv),
            NpvAtPrevalence = AtPrevalence(Npv),
        };
    }

    private static string? NoteOnEmptyCells(string name, TestAccuracy test, AccuracyRequest request)
    {
        (string Figure, bool IsUndefined)[] figures =
        [
            ("PPV and rule-in", test.Ppv.Estimate is null),
            ("NPV and rule-out", test.Npv.Estimate is null),
            (test.LrPositive.Estimate is null ? "LR+" : "the limits of LR+", test.LrPositive.Low is null),
            (test.LrNegative.Estimate is null ? "LR-" : "the limits of LR-", test.LrNegative.Low is null),
            ("PPV at the given prevalence", request.Prevalence is not null && test.PpvAtPrevalence is null),
            ("NPV at the given prevalence", request.Prevalence is not null && test.NpvAtPrevalence is null),
        ];
        var undefined = figures.Where(figure => figure.IsUndefined).Select(figure => figure.Figure).ToList();
        return undefined.Count == 0
            ? null
            : $"The table of {name} has a cell of 0, which leaves undefined or infinite: {PlainText.List(undefined)}.";
    }
}
