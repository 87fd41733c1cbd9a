using PdSim.Numerics;

namespace PdSim.Statistics.Survival;

/// <summary>A function of time, which is given with its logarithm, for a person with this location parameter.</summary>
internal delegate double TimeFunction(double location, double time, double logTime);

/// <summary>A distribution of time to an event, with all but its location parameter fixed.</summary>
internal sealed record TimeDistribution(TimeFunction CumulativeHazard, TimeFunction LogDensity)
{
    /// <summary>A mixture in which a share of people never have the event.</summary>
    public TimeDistribution WithCure(double logOdds)
    {
        var logCured = -LogOnePlusExp(-logOdds);
        var logUncured = -LogOnePlusExp(logOdds);
        return new(
            (location, time, logTime) =>
                -logCured - LogOnePlusExp(-logOdds - CumulativeHazard(location, time, logTime)),
            (location, time, logTime) => logUncured + LogDensity(location, time, logTime)
        );
    }

    public static double LogOnePlusExp(double x) => Math.Max(x, 0) + Elementary.LogOnePlus(Math.Exp(-Math.Abs(x)));
}
