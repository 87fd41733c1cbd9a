namespace PdSim.Statistics.Survival;

/// <summary>People who add the same term to a likelihood.</summary>
/// <param name="Pattern">Their row of the design matrix.</param>
internal readonly record struct ObservedTime(int Pattern, double Entry, double Time, bool HasEvent, double Weight)
{
    public double LogEntry { get; } = Math.Log(Entry);

    public double LogTime { get; } = Math.Log(Time);
}

/// <summary>The people to whom a curve is fitted, in order of time, with those who are alike counted once.</summary>
internal sealed record SurvivalSample(ObservedTime[] Observations, Covariates Covariates)
{
    private const int EnoughToStart = 2500;

    public double Events { get; } = Observations.Sum(one => one.HasEvent ? one.Weight : 0);

    public double MeanEventTime => Observations.Sum(one => one.HasEvent ? one.Weight * one.Time : 0) / Events;

    public double TimeAtRisk => Observations.Sum(one => one.Weight * (one.Time - one.Entry));

    public static SurvivalSample Of(Subject[] subjects, Covariates covariates) =>
        new(
            [
                .. subjects
                    .Where(subject => subject.Time > subject.Entry)
                    .CountBy(one => (Pattern: covariates.PatternOf[one.Row], one.Entry, one.Time, one.HasEvent))
                    .Select(alike => new ObservedTime(
                        alike.Key.Pattern,
                        alike.Key.Entry,
                        alike.Key.Time,
                        alike.Key.HasEvent,
                        alike.Value
                    )),
            ],
            covariates
        );

    /// <summary>An even selection that is quick to fit, as a start for the whole; null if this is small.</summary>
    public SurvivalSample? Thinned() =>
        Observations.Length <= 4 * EnoughToStart
            ? null
            : new([.. Observations.GroupBy(one => one.HasEvent).SelectMany(kind => Thin([.. kind]))], Covariates);

    private static IEnumerable<ObservedTime> Thin(ObservedTime[] kind) =>
        kind.Chunk(Math.Max(1, kind.Length / EnoughToStart))
            .Select(run => run[run.Length / 2] with { Weight = run.Sum(one => one.Weight) });
}
