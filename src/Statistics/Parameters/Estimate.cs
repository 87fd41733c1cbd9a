namespace PdSim.Statistics.Parameters;

/// <summary>An estimate as a model's parameter.</summary>
/// <param name="Label">Words from which its name is made.</param>
/// <param name="Figure">Its value, and the range to try.</param>
/// <param name="Distribution">As a model file writes it.</param>
/// <param name="Meaning">What it is, for its source.</param>
internal sealed record Estimate(string Label, Interval Figure, string Distribution, string Meaning)
{
    // A count of 0 gives no distribution of its own, so it gets that of Jeffreys' prior.
    private const double Half = 0.5;

    public static string Write(double number) => number.ToString("R").Replace("E+", "e").Replace('E', 'e');

    public static string Beta(double alpha, double beta) => $"beta(alpha={Write(alpha)}, beta={Write(beta)})";

    public static string BetaOfCounts(double events, double others) =>
        events > 0 && others > 0 ? Beta(events, others) : Beta(events + Half, others + Half);

    public static string BetaByMoments(double mean, double sd) =>
        (mean * (1 - mean) / (sd * sd)) - 1 is > 0 and < double.PositiveInfinity and var size
            ? Beta(mean * size, (1 - mean) * size)
            : "fixed";

    public static string GammaOfCounts(double events, double time) =>
        $"gamma(shape={Write(Math.Max(events, Half))}, rate={Write(time)})";

    public static string GammaByMoments(double mean, double sd) =>
        sd > 0 ? $"gamma(shape={Write(mean * mean / (sd * sd))}, rate={Write(mean / (sd * sd))})" : "fixed";

    public static string Normal(double mean, double sd) => $"normal(mean={Write(mean)}, sd={Write(sd)})";

    public static string LogNormal(double median, double logVariance) =>
        $"lognormal(meanlog={Write(Math.Log(median))}, sdlog={Write(Math.Sqrt(logVariance))})";
}
