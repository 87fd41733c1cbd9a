using System.Runtime.InteropServices;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>Where a person on one path state finds their thresholds in a row, and their exits.</summary>
/// <param name="ProfileMask">0 if the thresholds are the same for every profile.</param>
/// <param name="Stride">
/// The thresholds of one profile: one for each move, then at least one that no number reaches.
/// </param>
internal readonly record struct ThresholdLocator(int Offset, int ProfileMask, int Stride, int FirstExit);

/// <summary>What taking a move does to a person's columns. Staying is an exit that changes nothing.</summary>
/// <param name="Counter">Where its count of the first kind stands among a cycle graph's counts.</param>
[StructLayout(LayoutKind.Sequential, Size = 16)]
internal readonly record struct MoveEffect(int PersonChange, int Counter, int ClassChange);

/// <summary>One move set's place in a row of thresholds.</summary>
/// <param name="Classes">A bit for each state class that can face it.</param>
internal sealed record MoveSetSlot(MoveSet MoveSet, int Offset, int Profiles, int Stride, int Classes);

/// <param name="Gates">By path state.</param>
/// <param name="Stride">Every gate's stride; 0 if they differ.</param>
/// <param name="LeavesUnsettled">
/// Whether some of its exits stop short of the path state that begins the next cycle.
/// </param>
internal sealed record StepLayout(
    StreamKey StreamKey,
    ThresholdLocator[] Gates,
    MoveSetSlot[] MoveSets,
    int Stride,
    bool LeavesUnsettled
);

/// <summary>
/// A cycle graph as flat tables. Its counts are those of each edge and kind, then a spare for each kind.
/// </summary>
internal sealed class GraphLayout
{
    /// <summary>Up to this many thresholds are compared all at once, with no branch.</summary>
    public const int WidestPadded = 8;

    private readonly CompiledModel compiled;
    private readonly Func<PersonState, int> classOf;
    private readonly List<MoveEffect> exits;
    private readonly int[] lastStep;
    private readonly int[] fatalEdges;

    public GraphLayout(
        CycleGraph cycleGraph,
        EvaluationSchedule schedule,
        CompiledModel compiled,
        Func<PersonState, int> classOf
    )
    {
        CycleGraph = cycleGraph;
        this.compiled = compiled;
        this.classOf = classOf;
        Counts = (cycleGraph.Edges.Length + 1) * compiled.Kinds;
        fatalEdges = [.. Enumerable.Range(0, cycleGraph.Edges.Length).Where(edge => cycleGraph.Edges[edge].Kills)];
        Next = [.. Enumerable.Range(0, cycleGraph.PathStates.Length)];
        foreach (var terminal in cycleGraph.Terminals)
        {
            Next[terminal.PathState] = compiled.Cycle.Starts[terminal.Last];
        }

        // On entry, path states are numbered apart from the cycle's, so a mover's can be translated only after the last
        // step.
        EveryoneChanges =
            cycleGraph.Starts.Any(pathState => Next[pathState] != pathState)
            || (!ReferenceEquals(cycleGraph, compiled.Cycle) && cycleGraph.Steps.Length > 1);
        lastStep = new int[cycleGraph.PathStates.Length];
        foreach (var (index, step) in cycleGraph.Steps.Index())
        {
            Array.ForEach(step.ChanceNodes, chanceNode => lastStep[chanceNode.PathState] = index);
        }

        // A row starts with thresholds that nobody reaches, and the exits with one that changes nothing, for those to
        // whom a step offers nothing.
        RowLength = WidestPadded + 1;
        exits = [new MoveEffect(0, cycleGraph.Edges.Length * compiled.Kinds, 0)];
        Steps = [.. cycleGraph.Steps.Select((step, index) => Lay(step, index, schedule))];
        Exits = [.. exits];
    }

    public CycleGraph CycleGraph { get; }

    public StepLayout[] Steps { get; }

    public MoveEffect[] Exits { get; }

    /// <summary>The fork that each exit belongs to.</summary>
    public List<ChanceNode?> ChanceNodeAt { get; } = [null];

    public long RowLength { get; private set; }

    public int Counts { get; }

    /// <summary>
    /// The path state on which people begin the next cycle, by the path state on which they end this cycle graph.
    /// </summary>
    public int[] Next { get; }

    /// <summary>
    /// Whether even those who took no move begin the next cycle on another path state, as when cycles are counted.
    /// </summary>
    public bool EveryoneChanges { get; }

    /// <summary>How many died, by this cycle graph's counts.</summary>
    public long Deaths(ReadOnlySpan<int> counts)
    {
        var deaths = 0L;
        foreach (var edge in fatalEdges)
        {
            foreach (var count in counts.Slice(edge * compiled.Kinds, compiled.Kinds))
            {
                deaths += count;
            }
        }

        return deaths;
    }

    private StepLayout Lay(GraphStep step, int index, EvaluationSchedule schedule)
    {
        var widest = step.ChanceNodes.Max(chanceNode => chanceNode.MoveSet.Chances.Length);
        var stride = widest <= WidestPadded ? widest + 1 : 0;
        var gates = new ThresholdLocator[CycleGraph.PathStates.Length];
        Array.Fill(gates, new ThresholdLocator(0, 0, Math.Max(stride, 1), 0));
        var places = new List<MoveSetSlot>();
        var leavesUnsettled = false;
        foreach (
            var chanceNodes in step.ChanceNodes.GroupBy<ChanceNode, MoveSet>(
                chanceNode => chanceNode.MoveSet,
                ReferenceEqualityComparer.Instance
            )
        )
        {
            var moveSet = chanceNodes.Key;
            var classes = chanceNodes.Aggregate(0, (all, chanceNode) => all | (1 << ClassOf(chanceNode.PathState)));
            var place = new MoveSetSlot(
                moveSet,
                (int)Math.Min(RowLength, int.MaxValue),
                schedule.Lengths[moveSet.Stay],
                Math.Max(stride, moveSet.Chances.Length + 1),
                classes
            );
            places.Add(place);
            RowLength += (long)place.Profiles * place.Stride;
            foreach (var chanceNode in chanceNodes)
            {
                gates[chanceNode.PathState] = new ThresholdLocator(
                    place.Offset,
                    place.Profiles - 1,
                    place.Stride,
                    exits.Count
                );
                for (var edge = chanceNode.FirstEdge; edge < chanceNode.FirstEdge + moveSet.Chances.Length; edge++)
                {
                    // Where no later step can tell the difference, a mover goes straight to the path state of their
                    // next cycle.
                    var to = CycleGraph.Edges[edge].To;
                    var landing =
                        !EveryoneChanges
                        && (index == CycleGraph.Steps.Length - 1 || Math.Max(lastStep[to], lastStep[Next[to]]) <= index)
                            ? Next[to]
                            : to;
                    leavesUnsettled |= landing != Next[to];
                    exits.Add(
                        new MoveEffect(
                            (landing - chanceNode.PathState) * compiled.Profiles,
                            edge * compiled.Kinds,
                            ClassOf(chanceNode.PathState) ^ ClassOf(to)
                        )
                    );
                }

                exits.Add(exits[0]);
                ChanceNodeAt.AddRange(Enumerable.Repeat(chanceNode, moveSet.Chances.Length + 1));
            }
        }

        return new StepLayout(step.StreamKey, gates, [.. places], stride, leavesUnsettled);
    }

    private int ClassOf(int pathState) => classOf(CycleGraph.PathStates[pathState]);
}
