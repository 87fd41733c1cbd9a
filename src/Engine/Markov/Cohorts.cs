using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Markov;

/// <summary>
/// People who enter together. A person is known by their group and their index in it, whatever the shard.
/// </summary>
/// <param name="Cycle">0 for the baseline.</param>
internal readonly record struct EntryGroup(Sex Sex, int Cycle, double Age);

/// <summary>People of one birth date, who share their probabilities whenever they entered.</summary>
/// <param name="FirstCycle">When its first people enter.</param>
/// <param name="Age">Their age then.</param>
/// <param name="EntryBand">Its stratum of age at entry.</param>
internal sealed record Cohort(int FirstCycle, double Age, int EntryBand);

/// <summary>Which cohort each entry group joins. Where nothing reads age, birth dates are not told apart.</summary>
internal sealed class Cohorts
{
    private readonly Settings settings;
    private readonly int[][] joins;
    private readonly List<Cohort> all = [];

    public Cohorts(Settings settings, bool readsAge, Stratification strata)
    {
        this.settings = settings;
        KnowsAge = readsAge || (settings.EntrantAges.Count == 0 && settings.BaselineAges.Count == 1);
        var clock = settings.Clock;
        var indices = new Dictionary<long, int>();
        joins = new int[clock.Cycles + 1][];
        for (var cycle = 0; cycle <= clock.Cycles; cycle++)
        {
            var ages = AgesAt(cycle);
            joins[cycle] = ages.Count == 0 ? [] : new int[ages.Count];
            for (var i = 0; i < ages.Count; i++)
            {
                var band = Stratification.BandOf(ages.First + i, strata.EntryAgeCuts);
                var birth = readsAge
                    ? (long)Math.Round((ages.First + i - (clock.Elapsed(cycle) * clock.CycleLength)) * 1e9)
                    : 0;
                var key = (birth * (Limits.OldestAge + 2)) + Math.Min(band, Limits.OldestAge + 1);
                if (indices.TryAdd(key, all.Count))
                {
                    all.Add(new Cohort(cycle, ages.First + i, band));
                    CohortCycles += clock.Cycles + 1 - cycle;
                }

                joins[cycle][i] = indices[key];
            }
        }
    }

    public int Count => all.Count;

    /// <summary>Whether a cohort's age is the age of everyone in it.</summary>
    public bool KnowsAge { get; }

    /// <summary>The cycles that all cohorts of one sex go through, added up.</summary>
    public long CohortCycles { get; }

    /// <summary>Cohorts are numbered in order of entry.</summary>
    public Cohort this[int cohort] => all[cohort];

    public EntryAges AgesAt(int cycle) => settings.AgesAt(cycle);

    public int JoinedBy(int cycle, int ageIndex) => joins[cycle][ageIndex];

    public double AgeOf(int cohort, int cycle) =>
        settings.Clock.After(
            all[cohort].Age,
            settings.Clock.Elapsed(cycle) - settings.Clock.Elapsed(all[cohort].FirstCycle)
        );
}
