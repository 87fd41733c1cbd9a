using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;
using PdSim.Modeling;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>Follows every way through a passage's steps, merging the paths that end alike.</summary>
/// <param name="countedAxes">A bit for each axis whose cycles are counted in a state.</param>
/// <param name="takesTime">False on entry.</param>
internal sealed class CycleGraphBuilder(
    Model model,
    ExpressionGraph graph,
    StateList states,
    Func<PersonState, List<OpenStep>> offersIn,
    Func<PersonState, int> countedAxes,
    bool takesTime
)
{
    private const int End = int.MaxValue;

    private readonly bool tracksFirst = takesTime && model.Moves.Any(move => move.Counting is not null);
    private readonly List<PathState> pathStates = [];
    private readonly Dictionary<PathState, int> indices = [];
    private readonly Dictionary<PersonState, List<OpenStep>> offers = [];
    private readonly HashSet<(int PathState, int Step)> reached = [];
    private readonly SortedDictionary<int, List<(int PathState, MoveSet MoveSet, MoveEdge[] Edges)>> chanceNodes = [];
    private readonly List<TerminalNode> terminals = [];
    private readonly Queue<(int PathState, int Step)> pending = [];
    private long edgeCount;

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
        var offered = pathState.Now.IsDead
            ? []
            : offers.GetValueOrDefault(pathState.Now) ?? (offers[pathState.Now] = offersIn(pathState.Now));
        foreach (
            var offer in offered.Where(offer =>
                offer.Step >= step && (offer.Ways.Length > 0 || offer.MoveSet.Stay != ExpressionGraph.One)
            )
        )
        {
            if (!reached.Add((index, offer.Step)))
            {
                return;
            }

            var edges = Array.ConvertAll(offer.Ways, way => Take(pathState, way, offer.Step));
            (chanceNodes.GetValueOrDefault(offer.Step) ?? (chanceNodes[offer.Step] = [])).Add(
                (index, offer.MoveSet, edges)
            );
            edgeCount += edges.Length + 1;
            if (!offer.MoveSet.CanStay)
            {
                return;
            }
        }

        if (reached.Add((index, End)))
        {
            var last = takesTime
                ? pathState.Now.ACycleLater(countedAxes(pathState.Now) & ~pathState.Reset)
                : pathState.Now;
            terminals.Add(new TerminalNode(index, pathState.First, states.IndexOf(last), pathState.Weight));
        }
    }

    private MoveEdge Take(PathState pathState, OpenMove way, int step)
    {
        var now = pathState.Now.MovedTo(way.To, model.States);
        var counted = countedAxes(now);
        var reset = way.To.Aggregate(pathState.Reset, (axes, destination) => axes | (1 << destination.Axis)) & counted;
        var to = IndexOf(
            new PathState(
                pathState.First,
                now.Counting(counted),
                reset,
                way.Weight >= 0 ? way.Weight : pathState.Weight
            )
        );
        pending.Enqueue((to, step + 1));
        return new MoveEdge(to, way.Move, now.IsDead, pathState.Now, way.Weight, way.Amounts);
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

    /// <param name="Reset">A bit for each counted axis that a move has named in this cycle.</param>
    private sealed record PathState(int First, PersonState Now, int Reset, int Weight);
}
