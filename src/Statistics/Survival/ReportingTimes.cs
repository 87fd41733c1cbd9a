namespace PdSim.Statistics.Survival;

/// <summary>The round times at which survival is reported, where the user names none.</summary>
internal static class ReportingTimes
{
    private const double LongestLife = 120;

    public static double InAYear(TimeUnit? unit) =>
        unit switch
        {
            TimeUnit.Months => 12,
            TimeUnit.Weeks => 365.25 / 7,
            TimeUnit.Days => 365.25,
            _ => 1,
        };

    /// <summary>At least three times the follow-up. If the unit is known, round years within a lifetime.</summary>
    public static double Horizon(double followUp, TimeUnit? unit)
    {
        var years = followUp / InAYear(unit);
        var round = RoundFrom(3 * years).First();
        return (unit is null ? round : Math.Min(round, Math.Max(LongestLife, Math.Ceiling(years)))) * InAYear(unit);
    }

    /// <summary>Such as 1, 2, 5 and 10 years, for a horizon of 10.</summary>
    public static List<double> Landmarks(double horizon, TimeUnit? unit) =>
        [
            .. RoundFrom(horizon / InAYear(unit) / 1000)
                .Select(years => years * InAYear(unit))
                .TakeWhile(time => time <= horizon * (1 + 1e-9))
                .TakeLast(4),
        ];

    /// <summary>Even steps from 0, as on a chart's axis.</summary>
    public static List<double> ForNumbersAtRisk(double followUp)
    {
        var step = (decimal)RoundFrom(followUp / 8.5).First();
        return [.. Enumerable.Range(0, 10).Select(index => (double)(index * step)).Where(time => time <= followUp)];
    }

    // 1, 2, 5, 10, 20 and so on, from the first that reaches a value.
    private static IEnumerable<double> RoundFrom(double least) =>
        from power in Enumerable.Range((int)Math.Floor(Math.Log10(least)), 6)
        from digit in (int[])[1, 2, 5]
        let value = power < 0 ? digit / Math.Pow(10, -power) : digit * Math.Pow(10, power)
        where value >= least * (1 - 1e-9)
        select value;
}
