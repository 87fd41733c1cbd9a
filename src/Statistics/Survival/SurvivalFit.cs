using PdSim.Documents;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Survival;

/// <param name="Time">The column of times to the event, or to censoring.</param>
/// <param name="Event">The column that says which it was.</param>
internal sealed record SurvivalRequest(string Time, string Event) : StatisticsRequest
{
    /// <summary>The values that mean an event, where that column is not binary.</summary>
    public IReadOnlyList<string> Positive { get; init; } = [];

    public string? Arm { get; init; }

    public bool Together { get; init; }

    /// <summary>The column of times at which people came under observation.</summary>
    public string? Entry { get; init; }

    public IReadOnlyList<string> Terms { get; init; } = [];

    /// <summary>Such as <c>arm=usual</c>.</summary>
    public IReadOnlyList<string> ReferenceLevels { get; init; } = [];

    public TimeUnit? Unit { get; init; }

    /// <summary>None means all.</summary>
    public IReadOnlyList<string> Families { get; init; } = [];

    public bool Cure { get; init; }

    public double? Horizon { get; init; }

    public IReadOnlyList<double> Landmarks { get; init; } = [];
}

/// <summary>Fits survival curves to a trial, beside the estimates that need no curve.</summary>
internal static class SurvivalFit
{
    public const string Name = "survival fit";

    private const int FewEvents = 10;
    private const double Longest = 1e12;

    public static SurvivalResult Estimate(SurvivalRequest request, CancellationToken cancellation)
    {
        var families = Check(request);
        var trial = new Trial(request);
        var followUp = trial.Subjects[^1].Time;
        if (followUp is > Longest or < 1 / Longest)
        {
            throw trial.Data.CellFault(
                trial.Subjects[^1].Row,
                request.Time,
                "is the longest time; give times in another unit"
            );
        }

        var horizon = request.Horizon ?? ReportingTimes.Horizon(followUp, request.Unit);
        List<double> landmarks =
            request.Landmarks.Count > 0
                ? [.. request.Landmarks.Distinct().Order()]
                : ReportingTimes.Landmarks(horizon, request.Unit);
        var everyone = new RiskSet(trial.Subjects);
        var arms = trial
            .Arms.Select((_, arm) => new RiskSet([.. trial.Subjects.Where(one => one.Arm == arm)]))
            .ToList();
        var withArm = trial.Design(withArm: true);
        var covariates = request.Together || arms.Count == 1 ? withArm : trial.Design(withArm: false);
        RefuseTakenNames(covariates, families);

        IReadOnlyDictionary<string, CurveFit> FitAll(RiskSet people, IReadOnlyList<string> armsServed)
        {
            var fitter = new CurveFitter(people.Subjects, covariates, request.Level, cancellation);
            CurveFit Predicting(SurvivalFamily family, CurveFit fit) =>
                fit with
                {
                    Predictions = armsServed
                        .Where(_ => fit.Converged)
                        .ToDictionary(
                            arm => arm,
                            arm =>
                                new FittedCurve(family, fit, arm, covariates.Products, covariates.Means).Summarise(
                                    horizon,
                                    landmarks
                                )
                        ),
                };
            return families.ToDictionary(
                family => family.Name,
                family => Predicting(family, fitter.Fit(family, request.Cure))
            );
        }

        var fits = request.Together
            ? new() { [Trial.All] = FitAll(everyone, trial.Arms) }
            : trial.Arms.Zip(arms).ToDictionary(arm => arm.First, arm => FitAll(arm.Second, [arm.First]));
        var riskTimes = ReportingTimes.ForNumbersAtRisk(followUp);
        var hasRatios = withArm.Products.Count > 0;
        var result = new SurvivalResult
        {
            Data = trial.Data.Summary,
            Level = request.Level,
            Unit = request.Unit,
            Together = request.Together,
            Cure = request.Cure,
            Horizon = horizon,
            Landmarks = landmarks,
            Means = covariates.Means,
            Coefficients = covariates.Products,
            Fits = fits,
            Best = BestByAic(fits),
            KaplanMeier = trial
                .Arms.Zip(arms)
                .ToDictionary(
                    arm => arm.First,
                    arm => KaplanMeier.Describe(arm.Second, request.Level, landmarks, riskTimes)
                ),
            LogRank = arms.Count > 1 ? LogRank.Test(everyone, arms) : null,
            Cox = hasRatios ? new CoxRegression(everyone, withArm).Fit(request.Level, cancellation) : null,
            Notes = [],
            Warnings = [],
        };
        return result with
        {
            Notes = [.. trial.Data.Notes, .. NotesOn(result)],
            Warnings =
            [
                .. trial.Data.Warnings.Distinct(),
                .. WarningsOfData(result, hasRatios),
                .. WarningsOfFits(result),
            ],
        };
    }

    private static IReadOnlyList<SurvivalFamily> Check(SurvivalRequest request)
    {
        if (request.Together && request.Arm is null)
        {
            throw new InputException("--together needs --arm");
        }

        if (request.Landmarks.Append(request.Horizon ?? 1).Any(time => time is not (>= 1 / Longest and <= Longest)))
        {
            throw new InputException(
                "--horizon and --landmarks take times above 0 and up to 1e12, in the unit of the data"
            );
        }

        var families = request.Families.Select(SurvivalFamily.Named).ToList();
        CellLabel.RefuseRepeats("--families", families.Select(family => family.Name));
        return families.Count > 0 ? families : SurvivalFamily.All;
    }

    private static void RefuseTakenNames(Covariates covariates, IEnumerable<SurvivalFamily> families)
    {
        var keys = families.SelectMany(family => family.Keys).Append(SurvivalFamily.CureKey);
        if (keys.FirstOrDefault(key => covariates.Products.ContainsKey(key.Name)) is { } taken)
        {
            throw new InputException(
                $"\"{taken.Name}\" is the name of a curve's own parameter; rename that arm or column"
            );
        }
    }

    private static Dictionary<string, string> BestByAic(
        Dictionary<string, IReadOnlyDictionary<string, CurveFit>> fits
    ) =>
        (
            from arm in fits
            let usable = arm.Value.Where(fit => fit.Value is { Converged: true, HasNegativeHazard: false }).ToList()
            where usable.Count > 0
            select (arm.Key, usable.MinBy(fit => fit.Value.Aic).Key)
        ).ToDictionary();

    private static IEnumerable<string> NotesOn(SurvivalResult result)
    {
        if (result.KaplanMeier.Values.Any(arm => arm.Steps.Sum(step => step.Events) < arm.Events))
        {
            yield return $"A Kaplan-Meier curve lists at most {KaplanMeier.MostStepsListed:N0} steps, evenly chosen.";
        }
    }

    private static IEnumerable<string> WarningsOfData(SurvivalResult result, bool hasRatios)
    {
        foreach (var (arm, observed) in result.KaplanMeier)
        {
            if (observed.Events < FewEvents)
            {
                yield return $"With {PlainText.Count(observed.Events, "event")} in \"{arm}\", "
                    + "the data say little about its curve.";
            }

            if (observed.Steps.SkipLast(1).FirstOrDefault(step => step.Survival == 0) is { } emptied)
            {
                yield return $"The Kaplan-Meier curve of \"{arm}\" falls to 0 at {emptied.Time}, before others enter, "
                    + "so it is no guide to the fits.";
            }
        }

        if (hasRatios && result.Cox is null)
        {
            yield return "Cox's model failed: a hazard ratio is 0, infinite or not determined by these data.";
        }

        if (result.Together && result.Cox?.ProportionalHazards is { P: < 0.05 } test)
        {
            yield return $"The hazards do not look proportional (p {Unit.Probability.Format(test.P)}). "
                + "Fitted together, the exponential, Weibull, Gompertz and splines assume that they are.";
        }
    }

    // A variance is on the scale of the link, where 4 puts a cure of 10% anywhere from 0.2% to 85%.
    private static bool IsVague(CurveFit fit, string key) =>
        fit.Parameters.Keys.ToList().IndexOf(key) is >= 0 and var index && fit.Covariance[index][index] > 4;

    private static IEnumerable<string> WarningsOfFits(SurvivalResult result)
    {
        foreach (var (arm, fits) in result.Fits)
        {
            foreach (
                var alike in fits.Where(fit => !fit.Value.Converged).GroupBy(fit => fit.Value.Failure, fit => fit.Key)
            )
            {
                yield return $"For \"{arm}\", {PlainText.List(alike, 10)} failed: {alike.Key}.";
            }

            var vague = fits.Where(fit => IsVague(fit.Value, "q") || IsVague(fit.Value, SurvivalFamily.CureKey.Name));
            if (vague.Select(fit => fit.Key).ToList() is [_, ..] families)
            {
                yield return $"For \"{arm}\", the data barely determine the tail of {PlainText.List(families, 10)}, "
                    + "so draws in a PSA would include absurd curves.";
            }

            foreach (var (family, _) in fits.Where(fit => fit.Value.HasNegativeHazard))
            {
                yield return $"For \"{arm}\", {family} has a negative hazard at some times, so a model cannot use it.";
            }
        }
    }
}
