using System.CommandLine;
using PdSim.Cli.Parsing;
using PdSim.Statistics;
using PdSim.Statistics.Diagnosis;
using static PdSim.Cli.Statistics.SharedOptions;

namespace PdSim.Cli.Statistics;

internal sealed class DxCommand : Command
{
    public DxCommand()
        : base("dx", "Estimate the accuracy of diagnostic tests from their results.")
    {
        Add(new AccuracyCommand());
        Add(new LatentClassCommand());
        Add(new LogisticCommand());
        Add(new RocCommand());
    }
}

internal sealed class AccuracyCommand : StatisticsCommand
{
    private readonly TruthOptions truth = new("--truth");
    private readonly Option<string[]> tests = SharedOptions.Tests();
    private readonly Option<string> count = SharedOptions.Count();
    private readonly Option<double?> prevalence = NumberOption.Real(
        "--prevalence",
        "Also give PPV and NPV at this prevalence, from 0 to 1.",
        "P"
    );

    public AccuracyCommand()
        : base(
            Accuracy.Name,
            "Sensitivity, specificity and predictive values against a gold standard.",
            "screening.csv --truth diagnosis --positive dementia --tests ad8,mmse --count count"
        ) => Takes([.. truth.All, tests, count, prevalence]);

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    ) =>
        Accuracy.Estimate(
            new(truth.Read(parsed), parsed.GetRequiredValue(tests))
            {
                File = data,
                Level = level,
                Count = parsed.GetValue(count),
                Prevalence = parsed.GetValue(prevalence),
            }
        );
}

internal sealed class LatentClassCommand : StatisticsCommand
{
    private readonly Option<string[]> tests = SharedOptions.Tests();
    private readonly Option<string> count = SharedOptions.Count();
    private readonly Option<string> priors = Text(
        "--priors",
        "Beta priors: a table with columns parameter, test, alpha and beta. Default: Beta(1, 1).",
        "FILE"
    );
    private readonly Option<bool> dependence = new("--dependence")
    {
        Description = "Let two tests be correlated among the ill, and among the well.",
    };
    private readonly SamplingOptions sampling = new();

    public LatentClassCommand()
        : base(
            LatentClass.Name,
            "Prevalence and accuracy with no gold standard.",
            "ad8.csv --tests ad8 --count count --priors priors-dementia.csv"
        ) => Takes([tests, count, priors, dependence, .. sampling.All]);

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    )
    {
        var request = new LatentClassRequest(parsed.GetRequiredValue(tests))
        {
            File = data,
            Level = level,
            Count = parsed.GetValue(count),
            Priors = parsed.GetValue(priors) is { } path ? ReadInput(priors, path) : null,
            Dependence = parsed.GetValue(dependence),
            Sampling = sampling.Read(parsed),
        };
        return LatentClass.Estimate(request, cancellation);
    }
}

internal sealed class LogisticCommand : StatisticsCommand
{
    private readonly TruthOptions outcome = new("--outcome");
    private readonly FormulaOptions formula = new(required: true);
    private readonly Option<string> count = SharedOptions.Count();
    private readonly Option<string> trials = Column(
        "--trials",
        "Makes the outcome a count of events out of these.",
        required: false
    );

    public LogisticCommand()
        : base(
            LogisticRegression.Name,
            "Odds ratios by logistic regression.",
            "screening.csv --outcome diagnosis --positive dementia --terms ad8,mmse --count count"
        ) => Takes([.. outcome.All, .. formula.All, count, trials]);

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    ) =>
        LogisticRegression.Estimate(
            new(outcome.Read(parsed), formula.Read(parsed))
            {
                File = data,
                Level = level,
                Count = parsed.GetValue(count),
                Trials = parsed.GetValue(trials),
            },
            cancellation
        );
}

internal sealed class RocCommand : StatisticsCommand
{
    private readonly TruthOptions truth = new("--truth");
    private readonly Option<string[]> scores = List("--score", "Numeric columns.", required: true);
    private readonly Option<string[]> direction = List(
        "--direction",
        "The end that means disease: one word, or one for each score. Default: higher.",
        helpName: "higher|lower"
    );
    private readonly Option<string> count = SharedOptions.Count();

    public RocCommand()
        : base(
            Roc.Name,
            "ROC curves, their areas and the best cut-offs.",
            "mmse-bands.csv --truth diagnosis --positive dementia --score mmse --direction lower --count count"
        ) => Takes([.. truth.All, scores, direction, count]);

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    )
    {
        var directions = (parsed.GetValue(direction) ?? [])
            .DefaultIfEmpty("higher")
            .Select(word => SharedOptions.Choice<Direction>(direction.Name, word));
        return Roc.Estimate(
            new(truth.Read(parsed), parsed.GetRequiredValue(scores))
            {
                File = data,
                Level = level,
                Count = parsed.GetValue(count),
                Directions = [.. directions],
            }
        );
    }
}
