using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Inference;
using PdSim.Statistics.Input;
using PdSim.Statistics.Regression;
using PdSim.Statistics.Survival;
using static PdSim.Statistics.Parameters.Estimate;

namespace PdSim.Statistics.Parameters;

/// <summary>
/// What a result offers to a model, with correlations by label. Rates are for one person-year, whatever <c>--per</c>
/// was.
/// </summary>
internal sealed record Estimates(IReadOnlyList<Estimate> All, Correlations? Correlations = null)
{
    public static Estimates Of(StatisticsResult result) =>
        result switch
        {
            RatesResult rates => new([.. rates.Groups.Prepend(rates.All).Select(group => Crude(rates, group))]),
            StandardiseResult standardised => new([
                .. standardised.Groups.Prepend(standardised.All).Select(group => Standardised(standardised, group)),
            ]),
            PoissonResult poisson => Coefficients(poisson.Regression, "log rate"),
            LogisticResult logistic => Coefficients(logistic.Regression, "log odds"),
            RatioResult { Regression: { } regression } => Coefficients(regression, "log ratio"),
            RatioResult ratio => new([.. ratio.Groups.Prepend(ratio.All).Select(Ratio)]),
            AccuracyResult accuracy => Accuracies(accuracy),
            LatentClassResult latent => Posteriors(latent),
            RocResult roc => new([.. roc.Scores.SelectMany(score => AtBestCutOff(roc, score.Key, score.Value))]),
            SurvivalResult survival => HazardRatios(survival.Cox),
            _ => throw new ArgumentException($"{result.Analysis} has no estimates.", nameof(result)),
        };

    private static Estimates HazardRatios(CoxResult? cox)
    {
        if (cox is null)
        {
            throw new InputException(
                "--as-parameters writes Cox's hazard ratios, and there are none; --as-curves writes the fitted curves"
            );
        }

        List<Estimate> ratios =
        [
            .. cox.Coefficients.Select(one => new Estimate(
                $"hazard ratio {one.Key}",
                one.Value.HazardRatio,
                LogNormal(Math.Exp(one.Value.Estimate), one.Value.Se * one.Value.Se),
                $"Cox's hazard ratio for {one.Key}"
            )),
        ];
        return new(ratios, cox.Correlations with { Names = ratios.ConvertAll(ratio => ratio.Label) });
    }

    private static string Label(string measure, IReadOnlyDictionary<string, string> keys) =>
        string.Join(' ', keys.Values.Prepend(measure));

    private static string Word(RateMeasure measure) => measure == RateMeasure.Rate ? "rate" : "proportion";

    private static Estimate Crude(RatesResult result, GroupRate group) =>
        new(
            Label(Word(result.Measure), group.Keys),
            group.Interval.Map(value => value / result.Per),
            result.Measure == RateMeasure.Rate
                ? GammaOfCounts(group.Cases, group.Denominator)
                : BetaOfCounts(group.Cases, group.Denominator - group.Cases),
            $"{group.Cases} cases in {group.Denominator:0.###} "
                + $"{(result.Measure == RateMeasure.Rate ? "person-years" : "people")}, {Grouping.NameOf(group.Keys)}"
        );

    private static Estimate Standardised(StandardiseResult result, StandardisedGroup group)
    {
        var label = Label($"standardized {Word(result.Measure)}", group.Keys);
        var figure = group.Standardized.Map(value => value / result.Per);
        if (figure.Estimate is not { } mean)
        {
            return new(label, Interval.Undefined, "fixed", "");
        }

        var sd = group.Se!.Value / result.Per;
        var isRate = result.Measure == RateMeasure.Rate;
        var distribution = (isRate, mean) switch
        {
            (true, 0) => GammaOfCounts(0, group.Denominator),
            (false, 0) => BetaOfCounts(0, group.Denominator),
            (true, _) => GammaByMoments(mean, sd),

            // The Poisson variance overstates that of a common condition, and may exceed any beta's.
            (false, _) => BetaByMoments(mean, Math.Sqrt(group.Bands.Sum(BinomialVariance))),
        };
        var range = isRate ? figure : figure.Map(share => Math.Min(share, 1));
        return new(label, range, distribution, $"standardised to {result.Standard}, {Grouping.NameOf(group.Keys)}");
    }

    private static double BinomialVariance(BandRate band) =>
        band.Weight * band.Weight * band.Cases * (band.Denominator - band.Cases) / Math.Pow(band.Denominator, 3);

    private static Estimate Ratio(GroupRatio group) =>
        group.Ratio is { Estimate: { } ratio, Low: not null }
            ? new(
                Label("ratio", group.Keys),
                group.Ratio,
                LogNormal(ratio, group.Stratum.LogVariance),
                $"prevalence over incidence in years, {Grouping.NameOf(group.Keys)}"
            )
            : new(Label("ratio", group.Keys), Interval.Undefined, "fixed", "");

    private static Estimates Coefficients(RegressionFit fit, string scale)
    {
        var references = string.Concat(fit.ReferenceLevels.Select(level => $", reference {level.Key}={level.Value}"));
        Estimate Of(string name, Coefficient value) =>
            new(
                $"{scale} {name}",
                new(value.Estimate, value.Low, value.High),
                Normal(value.Estimate, value.Se),
                $"{scale}, coefficient of {name}{references}"
            );
        return new(
            [.. fit.Coefficients.Select(pair => Of(pair.Key, pair.Value))],
            fit.Correlations with
            {
                Names = [.. fit.Correlations.Names.Select(name => $"{scale} {name}")],
            }
        );
    }

    private static Estimate Share(string label, Interval figure, double people, string whom)
    {
        var events = Math.Round(figure.Estimate!.Value * people);
        return new(label, figure, BetaOfCounts(events, people - events), $"{events} of {people} {whom}");
    }

    private static Estimates Accuracies(AccuracyResult result) =>
        new([
            .. result.Tests.SelectMany(test =>
                new[]
                {
                    Share($"sensitivity {test.Key}", test.Value.Sensitivity, result.Ill, "ill people"),
                    Share($"specificity {test.Key}", test.Value.Specificity, result.Well, "well people"),
                }
            ),
        ]);

    private static Estimates Posteriors(LatentClassResult result)
    {
        static Estimate Of(string label, Posterior posterior) =>
            new(
                label,
                new(posterior.Mean, posterior.Low, posterior.High),
                BetaByMoments(posterior.Mean, posterior.Sd),
                "posterior mean"
            );
        var tests = result.Tests.SelectMany(test =>
            new[]
            {
                Of(LatentClassModel.Sensitivity(test.Key), test.Value.Sensitivity),
                Of(LatentClassModel.Specificity(test.Key), test.Value.Specificity),
            }
        );
        return new([Of(LatentClassModel.Prevalence, result.Prevalence), .. tests], result.Correlations);
    }

    private static Estimate[] AtBestCutOff(RocResult result, string name, ScoreRoc score)
    {
        var rule = $"with {name} {(score.Direction == Direction.Higher ? ">=" : "<=")} {score.Best.CutOff} as positive";
        return
        [
            new(
                $"auc {name}",
                score.Auc,
                BetaByMoments(score.Auc.Estimate!.Value, score.Se ?? 0),
                "area under the ROC curve"
            ),
            Share($"sensitivity {name}", score.Best.Sensitivity, result.Ill, $"ill people, {rule}"),
            Share($"specificity {name}", score.Best.Specificity, result.Well, $"well people, {rule}"),
        ];
    }
}
