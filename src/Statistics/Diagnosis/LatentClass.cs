using PdSim.Documents;
using PdSim.Numerics.Sampling;
using PdSim.Statistics.Inference;
using PdSim.Statistics.Input;
using static PdSim.Statistics.Diagnosis.LatentClassModel;

namespace PdSim.Statistics.Diagnosis;

internal sealed record LatentClassRequest(IReadOnlyList<string> Tests) : StatisticsRequest
{
    public string? Count { get; init; }

    public DataFile? Priors { get; init; }

    public bool Dependence { get; init; }

    public McmcSettings Sampling { get; init; } = new();
}

internal sealed record LatentTest(Posterior Sensitivity, Posterior Specificity, Posterior Ppv, Posterior Npv);

internal sealed record LatentClassResult(
    double People,
    int Df,
    int Parameters,
    McmcSettings Sampling,
    Posterior Prevalence,
    IReadOnlyDictionary<string, LatentTest> Tests
) : StatisticsResult(LatentClass.Name)
{
    public required Posterior? CovarianceIll { get; init; }

    public required Posterior? CovarianceWell { get; init; }

    public required IReadOnlyDictionary<string, BetaPrior> Priors { get; init; }

    public required IReadOnlyList<PriorRow> UnusedPriors { get; init; }

    public required Correlations Correlations { get; init; }

    public required IReadOnlyDictionary<string, DrawHistogram> Charts { get; init; }
}

/// <summary>Accuracy with no gold standard.</summary>
internal static class LatentClass
{
    public const string Name = "dx latent-class";

    private const int MostTests = 16;

    public static LatentClassResult Estimate(LatentClassRequest request, CancellationToken cancellation)
    {
        var tests = request.Tests;
        if (request.Dependence ? tests.Count != 2 : tests.Count > MostTests)
        {
            throw new InputException(
                request.Dependence
                    ? $"--dependence needs exactly two tests, not {tests.Count}"
                    : $"--tests may name at most {MostTests} tests"
            );
        }

        var (data, positive) = TestResults.Read(request.File, tests, truth: null, request.Count);
        var priors = Priors.Read(request.Priors, tests);
        var df = (1 << tests.Count) - 1;
        var parameters = priors.InOrder.Count + (request.Dependence ? 2 : 0);
        CheckIdentified(data, df, parameters, priors);

        var model = new LatentClassModel(tests, Patterns(data, positive), priors.InOrder, request.Dependence);
        var names = model.Names;
        var moments = df < parameters ? new ObservedMoments(tests.Count, request.Dependence) : null;
        var draws = Mcmc.Run(
            random => new AdaptiveChain(random, model.Start(random), model.LogDensity, model.Quantities, moments),
            names.Count,
            request.Sampling,
            cancellation
        );
        var posterior = new Posteriors(names, draws, request.Level, cancellation);

        static List<string> Accuracies(IEnumerable<string> tests) =>
            [Prevalence, .. tests.SelectMany(test => new[] { Sensitivity(test), Specificity(test) })];
        LatentTest Of(string test) =>
            new(posterior[Sensitivity(test)], posterior[Specificity(test)], posterior[Ppv(test)], posterior[Npv(test)]);
        return new(
            data.Weights.Sum(),
            df,
            parameters,
            request.Sampling,
            posterior[Prevalence],
            model.Strategies.ToDictionary(test => test, Of)
        )
        {
            CovarianceIll = request.Dependence ? posterior[CovarianceIll] : null,
            CovarianceWell = request.Dependence ? posterior[CovarianceWell] : null,
            Priors = Accuracies(tests).Zip(priors.InOrder).ToDictionary(),
            UnusedPriors = priors.Unused,
            Correlations = posterior.CorrelationsOf(Accuracies(model.Strategies)),
            Charts = posterior.Sketches([.. Accuracies(tests), .. names.Intersect([CovarianceIll, CovarianceWell])]),
            Data = data.Summary,
            Level = request.Level,
            Notes = data.Notes,
            Warnings = [.. data.Warnings, .. posterior.Warnings()],
        };
    }

    private static void CheckIdentified(Dataset data, int df, int parameters, Priors priors)
    {
        var unused = priors.Unused.Select(row => $"{row.Parameter} of {row.Test} (line {row.Line})").ToList();
        List<string> unusedNotes =
            unused.Count == 0
                ? []
                :
                [
                    "Priors not used, since --tests does not name their test: "
                        + $"{PlainText.List(unused, most: int.MaxValue)}.",
                ];
        var informative = priors.InOrder.Count(prior => prior != BetaPrior.Flat);
        var shortfall = $"{PlainText.Count(df, "degree")} of freedom for {parameters} parameters";
        if (informative < parameters - df)
        {
            throw new InputException(
                new Problem($"this model is not identifiable: the data give {shortfall}")
                {
                    Details =
                    [
                        $"At least {parameters - df} priors must differ from Beta(1, 1), and {informative} "
                            + $"{(informative == 1 ? "does" : "do")}. Give them with --priors, or add a test.",
                        .. unusedNotes,
                    ],
                }
            );
        }

        data.Notes.AddRange(unusedNotes);
        if (df < parameters)
        {
            data.Notes.Add(
                $"The answer rests on the priors: the data give only {shortfall}, however many people are tested."
            );
        }
    }

    private static ResultPattern[] Patterns(Dataset data, List<bool[]> positive) =>
        [
            .. Enumerable
                .Range(0, data.Rows)
                .AggregateBy(
                    row => positive.Select((test, index) => test[row] ? 1 << index : 0).Sum(),
                    0.0,
                    (people, row) => people + data.Weights[row]
                )
                .OrderBy(pattern => pattern.Key)
                .Select(pattern => new ResultPattern(pattern.Key, pattern.Value)),
        ];
}
