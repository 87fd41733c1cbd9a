using System.Collections.Concurrent;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Kernel.Tables;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>
/// A compiled model's cycle graphs as individuals follow them, and the layout of one cohort's counts in one cycle.
/// </summary>
internal sealed class ModelLayout
{
    /// <summary>
    /// A vector can look up 16 values at once. States beyond that share classes, which costs speed and nothing else.
    /// </summary>
    public const int Classes = 16;

    private readonly Dictionary<PersonState, int> classes = [];
    private readonly ConcurrentDictionary<int, LayoutTables?> tables = [];
    private readonly CompiledModel compiled;

    public ModelLayout(CompiledModel compiled)
    {
        this.compiled = compiled;
        FirstClass = ClassOf(PersonState.First);
        Cycle = new GraphLayout(compiled.Cycle, compiled.Schedule, compiled, ClassOf);
        Baseline = new GraphLayout(compiled.Baseline.CycleGraph, compiled.Baseline.Schedule, compiled, ClassOf);
        Entrants = compiled.Entrants is { } entrants
            ? new GraphLayout(entrants.CycleGraph, entrants.Schedule, compiled, ClassOf)
            : null;
    }

    public GraphLayout Cycle { get; }

    public GraphLayout Baseline { get; }

    public GraphLayout? Entrants { get; }

    public IEnumerable<GraphLayout> Layouts => Entrants is null ? [Cycle, Baseline] : [Cycle, Baseline, Entrants];

    public int FirstClass { get; }

    /// <summary>
    /// The cycle's counts come first. Then, for the baseline and for entrants: their cycle graph's, and the people made
    /// in each kind.
    /// </summary>
    public int Counts => EntryCounts(1) + (Entrants is null ? 0 : Entrants.Counts + compiled.Kinds);

    public GraphLayout EntryAt(int cycle) => cycle == 0 ? Baseline : Entrants!;

    /// <summary>The same routes in tables of so many bytes; null if they do not fit.</summary>
    public LayoutTables? TablesOf(int entries) => tables.GetOrAdd(entries, _ => LayoutTables.Of(compiled, entries));

    public int EntryCounts(int entryCycle) => Cycle.Counts + (entryCycle == 0 ? 0 : Baseline.Counts + compiled.Kinds);

    // Counts of cycles and origins change with no move, so a class may not depend on them.
    private int ClassOf(PersonState state)
    {
        var key = state.Fresh with { Origin = 0 };
        return state.IsDead ? 0
            : classes.TryGetValue(key, out var known) ? known
            : classes[key] = 1 + (classes.Count % (Classes - 1));
    }
}
