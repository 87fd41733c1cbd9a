using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Individuals;
using PdSim.Modeling.Parts;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>What is earned and counted in one state.</summary>
/// <param name="YearColumns">The columns that time in it adds to.</param>
/// <param name="HeadColumns">The columns that a person in it adds to.</param>
internal sealed record StateRewards(
    PersonState State,
    RewardNode[] PerYear,
    RewardNode[] PerCycle,
    RewardNode[] PerEntry,
    RewardNode[] Groups,
    int[] YearColumns,
    int[] HeadColumns
)
{
    public IEnumerable<int> Nodes =>
        PerYear.Concat(PerCycle).Concat(PerEntry).Concat(Groups).Select(reward => reward.Node);
}

/// <summary>How people of one sex come into the model.</summary>
/// <param name="ProfileShare">The share of people who have each profile of traits.</param>
internal sealed record CompiledEntry(
    CycleGraph CycleGraph,
    EvaluationSchedule Schedule,
    int People,
    int Total,
    int[] Prevalences,
    int ProfileShare
) : CompiledIntake(Schedule, People, Total);

/// <summary>One scenario compiled for one sex. It holds no parameter's value, so every draw shares it.</summary>
/// <param name="Priced">The nodes that amounts, groups and counting read.</param>
/// <param name="Kinds">
/// Trait profiles that earn the same amounts and lie in the same stratum are one kind, and are counted together. This
/// is the number of kinds. A profile's kind is its low bits: first the traits that amounts read, then those of strata.
/// </param>
internal sealed record CompiledModel(
    Sex Sex,
    StateRewards[] States,
    CycleGraph Cycle,
    EvaluationSchedule Schedule,
    int[] Priced,
    RewardNode[] Overall,
    CompiledEntry Baseline,
    CompiledEntry? Entrants,
    int Kinds
)
{
    private ModelLayout? modelLayout;
    private EvaluationSchedule? pricing;

    public IReadOnlyList<Notice> Notices { get; init; } = [];

    public int Profiles => Schedule.Profiles;

    public ILookup<int, MoveEdge> EdgesByMove => field ??= Cycle.Edges.ToLookup(edge => edge.Move);

    /// <summary>The model laid out in flat arrays, for simulating individuals.</summary>
    public ModelLayout ModelLayout =>
        modelLayout ?? LazyInitializer.EnsureInitialized(ref modelLayout, () => new ModelLayout(this));

    /// <summary>Its schedule without the probabilities, for pricing moves that have been made.</summary>
    public EvaluationSchedule Pricing =>
        pricing ??= new EvaluationSchedule(Schedule.Graph, Priced, Schedule.BitOfTrait);

    /// <summary>A measure of the memory that it holds.</summary>
    public int Size => Schedule.Graph.Count + Cycle.Edges.Length + Cycle.PathStates.Length;

    public CompiledEntry EntryAt(int cycle) => cycle == 0 ? Baseline : Entrants!;
}
