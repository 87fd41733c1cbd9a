namespace PdSim.Engine;

/// <summary>How an outcome is split. Strata are the cross of sex, age, age at entry and traits; the last changes fastest.</summary>
/// <param name="AgeCuts">Rising ages at which a new band begins; ages below the first have a band of their own.</param>
internal sealed record Stratification(bool BySex, IReadOnlyList<double> AgeCuts, IReadOnlyList<double> EntryAgeCuts, IReadOnlyList<string> Traits)
{
    public static Stratification None { get; } = new(false, [], [], []);
}
