using System.Collections.Concurrent;

namespace PdSim.Engine;

/// <summary>A plan's passages as individuals follow them, and the layout of one cohort's counts in one cycle.</summary>
internal sealed class Routing
{
    /// <summary>A vector can look up 16 values at once. States beyond that share classes, which costs speed and nothing else.</summary>
    public const int Classes = 16;

    private readonly Dictionary<PersonState, int> classes = [];
    private readonly ConcurrentDictionary<int, RouteTables?> tables = [];
    private readonly Plan plan;

    public Routing(Plan plan)
    {
        this.plan = plan;
        FirstClass = ClassOf(PersonState.First);
        Cycle = new Route(plan.Cycle, plan.Schedule, plan, ClassOf);
        Baseline = new Route(plan.Baseline.Passage, plan.Baseline.Schedule, plan, ClassOf);
        Entrants = plan.Entrants is { } entrants ? new Route(entrants.Passage, entrants.Schedule, plan, ClassOf) : null;
    }

    public Route Cycle { get; }

    public Route Baseline { get; }

    public Route? Entrants { get; }

    public IEnumerable<Route> Routes => Entrants is null ? [Cycle, Baseline] : [Cycle, Baseline, Entrants];

    public int FirstClass { get; }

    /// <summary>The cycle's counts come first. Then, for the baseline and for entrants: their passage's, and the people made in each kind.</summary>
    public int Counts => EntryCounts(1) + (Entrants is null ? 0 : Entrants.Counts + plan.Kinds);

    public Route EntryAt(int cycle) => cycle == 0 ? Baseline : Entrants!;

    /// <summary>The same routes in tables of so many bytes; null if they do not fit.</summary>
    public RouteTables? TablesOf(int entries) => tables.GetOrAdd(entries, _ => RouteTables.Of(plan, entries));

    public int EntryCounts(int entryCycle) => Cycle.Counts + (entryCycle == 0 ? 0 : Baseline.Counts + plan.Kinds);

    private int ClassOf(PersonState state) => state.IsDead ? 0 : classes.TryGetValue(state.Fresh, out var known) ? known : classes[state.Fresh] = 1 + (classes.Count % (Classes - 1));
}
