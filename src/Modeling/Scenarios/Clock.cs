namespace PdSim.Modeling.Scenarios;

/// <summary>A model's <c>time</c>, as numbers.</summary>
/// <param name="Weight">The first state's share of a cycle; null for Simpson's rule.</param>
internal sealed record Clock(int Cycles, double CycleLength, double Start, bool AtEnd, double? Weight)
{
    /// <summary>A time that is nearly a whole number of these parts of a year is tidied to exactly that.</summary>
    public const double PartsOfAYear = 1024;

    /// <summary>How near it must be, in years.</summary>
    public const double RoundingError = 1e-10;

    /// <summary>How many cycles have passed on this clock during a cycle. Cycle 0 is the baseline.</summary>
    public int Elapsed(int cycle) => AtEnd ? cycle : Math.Max(cycle - 1, 0);

    public double Year(int cycle) => After(Start, Elapsed(cycle));

    /// <summary>
    /// An age or a year, some cycles later. Rounding error is removed, so that twelve monthly cycles make exactly one
    /// year.
    /// </summary>
    public double After(double first, int cycles) => Tidied(first + (cycles * CycleLength));

    /// <summary>A time with its rounding error removed.</summary>
    public static double Tidied(double value)
    {
        var round = Math.Round(value * PartsOfAYear) / PartsOfAYear;
        return Math.Abs(value - round) < RoundingError ? round : value;
    }

    public double WeightIn(int cycle) => Weight ?? (cycle % 2 == 1 ? 1.0 / 3 : 2.0 / 3);
}
