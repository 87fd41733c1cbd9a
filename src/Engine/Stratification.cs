namespace PdSim.Engine;

/// <summary>How an outcome is split. Strata are the cross of sex, age, age at entry and traits; the last changes fastest.</summary>
/// <param name="AgeCuts">Rising ages at which a new band begins; ages below the first have a band of their own.</param>
internal sealed record Stratification(
    bool BySex,
    IReadOnlyList<double> AgeCuts,
    IReadOnlyList<double> EntryAgeCuts,
    IReadOnlyList<string> Traits
)
{
    public static Stratification None { get; } = new(false, [], [], []);

    public static int BandOf(double age, IReadOnlyList<double> cuts)
    {
        var band = 0;
        while (band < cuts.Count && cuts[band] <= age + 1e-9)
        {
            band++;
        }

        return band;
    }

    /// <summary>How many strata hold people.</summary>
    public long Count(int sexes) =>
        ((BySex ? sexes : 1L) * (AgeCuts.Count + 1) * (EntryAgeCuts.Count + 1)) << Traits.Count;

    /// <summary>How many an outcome has: if it is split at all, one more comes last, for the amounts that belong to nobody.</summary>
    public long CountWithOverall(int sexes) =>
        Count(sexes) + (BySex || AgeCuts.Count + EntryAgeCuts.Count + Traits.Count > 0 ? 1 : 0);

    /// <summary>The stratum of people who have none of the traits. The others follow it, the last trait in the lowest bit.</summary>
    public int IndexOf(int sex, int ageBand, int entryBand) =>
        (((((BySex ? sex : 0) * (AgeCuts.Count + 1)) + ageBand) * (EntryAgeCuts.Count + 1)) + entryBand)
        << Traits.Count;
}
