using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;
using PdSim.Modeling;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>
/// Builds a <see cref="CycleGraph"/> by following every path through the steps, and merging those that reach the same
/// path state.
/// </summary>
/// <param name="countedAxes">A bit for each axis whose cycles are counted in a state.</param>
/// <param name="takesTime">False on entry.</param>
/// <param name="originOf">On entry, the stratum that a starting state puts someone in for life.</param>
internal sealed class CycleGraphBuilder(
    Model model,
    ExpressionGraph graph,
    StateList states,
    Func<PersonState, int, List<OpenStep>> findOpenSteps,
    Func<PersonState, int> countedAxes,
    bool takesTime,
    Func<PersonState, int>? originOf = null
)
{
    private const int End = int.MaxValue;

    private readonly bool tracksFirst = takesTime && model.Moves.Any(move => move.Counting is not null);
    private readonly List<PathState> pathStates = [];
    private readonly Dictionary<PathState, int> indices = [];
    private readonly Dictionary<(PersonState, int), List<OpenStep>> openSteps = [];
    private readonly int clockedAxes = model
        .Moves.Select(move => move.Hazard?.Axis ?? -1)
        .Where(axis => axis >= 0)
        .Aggregate(0, (axes, axis) => axes | (1 << axis));
    private readonly HashSet<(int PathState, int Step)> reached = [];
    private readonly SortedDictionary<int, List<(int PathState, MoveSet MoveSet, MoveEdge[] Edges)>> chanceNodes = [];
    private readonly List<TerminalNode> terminals = [];
    private readonly Queue<(int PathState, int Step)> pending = [];
    private long edgeCount;

    /// <summary>The count of cycles at which each axis stops; null for none.</summary>
    public int[]? CountLimits { get; init; }

    public int Start(int index, PersonState state) => IndexOf(new PathState(tracksFirst ? index : -1, state, 0, -1));

    public void Explore(int start)
    {
        pending.Enqueue((start, 0));
        while (pending.TryDequeue(out var next))
        {
            Follow(next.PathState, next.Step);
            states.CheckSize(edgeCount + pathStates.Count + graph.Count);
        }
    }

    public CycleGraph Build(int[] starts, Func<int, StreamKey> streamKeyOf)
    {
        var edges = new List<MoveEdge>();
        var steps = new List<GraphStep>();
        foreach (var (step, found) in chanceNodes)
        {
            var built = new List<ChanceNode>();
            foreach (var chanceNode in found)
            {
                built.Add(new ChanceNode(chanceNode.PathState, chanceNode.MoveSet, edges.Count));
                edges.AddRange(chanceNode.Edges);
            }

            steps.Add(new GraphStep(streamKeyOf(step), [.. built]));
        }

        return new CycleGraph(
            [.. pathStates.Select(pathState => pathState.Now)],
            starts,
            [.. steps],
            [.. edges],
            [.. terminals]
        );
    }

    private void Follow(int index, int step)
    {
        var pathState = pathStates[index];
        var remaining = OpenStepsIn(pathState.Now, pathState.Reset & clockedAxes)
            .Where(openStep =>
                openStep.Step >= step && (openStep.Moves.Length > 0 || openStep.MoveSet.Stay != ExpressionGraph.One)
            );
        foreach (var openStep in remaining)
        {
            if (!reached.Add((index, openStep.Step)))
            {
                return;
            }

            var edges = Array.ConvertAll(openStep.Moves, move => Take(pathState, move, openStep.Step));
            chanceNodes.TryAdd(openStep.Step, []);
            chanceNodes[openStep.Step].Add((index, openStep.MoveSet, edges));
            edgeCount += edges.Length + 1;
            if (!openStep.MoveSet.CanStay)
            {
                return;
            }
        }

        if (reached.Add((index, End)))
        {
            var last = takesTime
                ? pathState.Now.ACycleLater(countedAxes(pathState.Now) & ~pathState.Reset, CountLimits)
                : pathState.Now with
                {
                    Origin = originOf?.Invoke(pathState.Now) ?? 0,
                };
            terminals.Add(new TerminalNode(index, pathState.First, states.IndexOf(last), pathState.Weight));
        }
    }

    private List<OpenStep> OpenStepsIn(PersonState state, int restarted)
    {
        if (!openSteps.TryGetValue((state, restarted), out var open))
        {
            open = state.IsDead ? [] : findOpenSteps(state, restarted);
            openSteps[(state, restarted)] = open;
        }

        return open;
    }

    private MoveEdge Take(PathState pathState, OpenMove move, int step)
    {
        var now = pathState.Now.MovedTo(move.To, model.States);
        var counted = countedAxes(now);
        var reset = move.To.Aggregate(pathState.Reset, (axes, destination) => axes | (1 << destination.Axis)) & counted;
        var to = IndexOf(
            new PathState(
                pathState.First,
                now.Counting(counted),
                reset,
                move.Weight >= 0 ? move.Weight : pathState.Weight
            )
        );
        pending.Enqueue((to, step + 1));
        return new MoveEdge(to, move.Move, now.IsDead, pathState.Now, move.Weight, move.Amounts);
    }

    private int IndexOf(PathState pathState)
    {
        if (indices.TryAdd(pathState, pathStates.Count))
        {
            pathStates.Add(pathState);
            states.Pass(pathState.Now);
        }

        return indices[pathState];
    }

    /// <param name="First">The state in which the cycle began, or -1 where that does not matter.</param>
    /// <param name="Weight">The node of the counting of the last move that had its own, or -1.</param>
    /// <param name="Reset">A bit for each counted axis that a move has named in this cycle.</param>
    private sealed record PathState(int First, PersonState Now, int Reset, int Weight);
}
