using System.Text.Json.Serialization;
using PdSim.Engine.Formulas;
using PdSim.Modeling.Parts;

namespace PdSim.Engine;

/// <summary>A split by the value that an axis or an attribute had as a person entered.</summary>
/// <param name="Cuts">For an attribute, the rising values at which a new band begins.</param>
/// <param name="Count">
/// How many parts it makes. An axis has one for each state, and if it is not the first, one more for those who enter
/// dead.
/// </param>
internal sealed record EntrySplit(Variable Variable, IReadOnlyList<double> Cuts, int Count);

/// <summary>
/// How an outcome is split. Strata are the cross of sex, age, age at entry, other values on entry, and traits; the last
/// changes fastest.
/// </summary>
/// <param name="AgeCuts">Rising ages at which a new band begins; ages below the first have a band of their own.</param>
internal sealed record Stratification(
    bool BySex,
    IReadOnlyList<double> AgeCuts,
    IReadOnlyList<double> EntryAgeCuts,
    IReadOnlyList<string> Traits
)
{
    public static Stratification None { get; } = new(false, [], [], []);

    /// <summary>
    /// Null if there are none, which leaves the name of a stored batch as it was before there could be any.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<EntrySplit>? OnEntry { get; init; }

    /// <summary>How many combinations <see cref="OnEntry"/> makes.</summary>
    [JsonIgnore]
    public int Origins =>
        (int)(OnEntry?.Aggregate(1.0, (count, split) => Math.Min(count * split.Count, int.MaxValue)) ?? 1);

    public static int BandOf(double value, IReadOnlyList<double> cuts)
    {
        var band = 0;
        while (band < cuts.Count && cuts[band] <= value + 1e-9)
        {
            band++;
        }
        return band;
    }

    /// <summary>How many strata hold people.</summary>
    public long Count(int sexes) =>
        (long)
            Math.Min(
                Math.ScaleB(
                    (BySex ? sexes : 1.0) * (AgeCuts.Count + 1) * (EntryAgeCuts.Count + 1) * Origins,
                    Traits.Count
                ),
                1e18
            );

    /// <summary>
    /// How many an outcome has: if it is split at all, one more comes last, for the amounts that belong to nobody.
    /// </summary>
    public long CountWithOverall(int sexes) =>
        Count(sexes) + (BySex || OnEntry is not null || AgeCuts.Count + EntryAgeCuts.Count + Traits.Count > 0 ? 1 : 0);

    /// <summary>
    /// The stratum of people of the first origin who have none of the traits. The others follow it, the last trait in
    /// the lowest bit.
    /// </summary>
    public int IndexOf(int sex, int ageBand, int entryBand) =>
        ((((((BySex ? sex : 0) * (AgeCuts.Count + 1)) + ageBand) * (EntryAgeCuts.Count + 1)) + entryBand) * Origins)
        << Traits.Count;

    /// <summary>The origin of someone who enters in a state, where every split is by an axis.</summary>
    public int OriginOf(PersonState state) =>
        (OnEntry ?? []).Aggregate(0, (origin, split) =>
            (origin * split.Count) + (state.On(split.Variable.Index) is var on and >= 0 ? on : split.Count - 1)
        );
}
