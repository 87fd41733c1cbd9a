using PdSim.Statistics.Inference;

namespace PdSim.Statistics.Survival;

/// <summary>The product-limit estimate of survival, with Greenwood's limits on the log scale.</summary>
internal static class KaplanMeier
{
    public const int MostStepsListed = 5000;

    private const double Allowance = 1e-9;

    public static List<KaplanMeierStep> Steps(RiskSet people, double level = 0.95)
    {
        var z = ConfidenceLimits.Z(level);
        var steps = new List<KaplanMeierStep>();
        var survival = 1.0;
        var logVariance = 0.0;
        foreach (var (time, events) in people.EventTimes())
        {
            var atRisk = people.At(time);
            survival *= 1 - ((double)events / atRisk);
            logVariance += events / ((double)atRisk * (atRisk - events));
            double? factor = survival > 0 ? Math.Exp(z * Math.Sqrt(logVariance)) : null;
            var high = survival * factor;
            steps.Add(new(time, atRisk, events, survival, survival / factor, high > 1 ? 1 : high));
        }

        return steps;
    }

    /// <param name="riskTimes">When to give the numbers at risk.</param>
    public static ObservedSurvival Describe(
        RiskSet people,
        double level,
        IReadOnlyList<double> landmarks,
        IReadOnlyList<double> riskTimes
    )
    {
        var steps = Steps(people, level);
        var followUp = people.Subjects[^1].Time;
        double? At(double time) =>
            time <= followUp || steps is [.., { Survival: 0 }]
                ? steps.FindLast(step => step.Time <= time)?.Survival ?? 1
                : null;
        var every = Math.Max(1, (steps.Count + MostStepsListed - 1) / MostStepsListed);
        return new(
            people.Subjects.Length,
            steps.Sum(step => step.Events),
            followUp,
            Median(steps, step => step.Survival),
            Median(steps, step => step.Low),
            Median(steps, step => step.High),
            [.. landmarks.Select(At)],
            [.. steps.Chunk(every).Select(run => run[^1])],
            new(riskTimes, [.. riskTimes.Select(time => (double?)people.At(time))]),
            SmoothedHazard.Of(people)
        );
    }

    // As in R, a curve that rests at exactly a half has its median in the middle of that stretch.
    private static double? Median(List<KaplanMeierStep> steps, Func<KaplanMeierStep, double?> curve)
    {
        var reached = steps.Find(step => curve(step) < 0.5 + Allowance);
        var passed = steps.Find(step => curve(step) < 0.5 - Allowance);
        return (reached?.Time + (passed ?? reached)?.Time) / 2;
    }
}
