using PdSim.Engine.Formulas;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>
/// Finds how far the cycles in a state must be counted: to 12, if a model asks only whether they are 12 or more.
/// </summary>
/// <remarks>
/// Nodes that read nothing but one count are worked out at every count. Where those that anything else reads stop
/// changing, nothing can tell one count from the next.
/// </remarks>
internal static class CountLimits
{
    /// <param name="graph">Its counts are still leaves.</param>
    /// <param name="roots">The nodes that moves and rewards read.</param>
    /// <returns>The last count that matters on each axis.</returns>
    public static int[] Of(ExpressionGraph graph, IReadOnlyList<int> roots, ResolvedScenario resolved, Clock clock)
    {
        var isNeeded = EvaluationSchedule.Needed(graph, roots);
        var isPure = new bool[graph.Count];
        var telling = roots.ToHashSet();
        var lookups = new List<TableLookup>();
        foreach (var node in Enumerable.Range(0, graph.Count).Where(node => isNeeded[node]))
        {
            var kind = graph[node].Kind;
            isPure[node] =
                kind is NodeKind.Constant or NodeKind.CycleLength or NodeKind.Counter or >= NodeKind.Lookup
                && int.PopCount(AxesOf(node)) <= 1
                && graph.OperandsOf(node).All(operand => isPure[operand]);
            var lookup = kind == NodeKind.Lookup && !isPure[node] ? graph.Lookups[(int)graph[node].Tag] : null;
            if (
                lookup is not null
                && Array.TrueForAll(lookup.Keys, key => isPure[key])
                && int.PopCount(AxesOfAll(lookup.Keys)) == 1
            )
            {
                // Its cells may vary, but the count only chooses the row.
                lookups.Add(lookup);
                telling.UnionWith(lookup.Cells.Values);
            }
            else if (!isPure[node])
            {
                telling.UnionWith(graph.OperandsOf(node));
            }
        }

        int[] nodes = [.. telling.Where(node => node >= 0 && isPure[node] && AxesOf(node) != 0)];
        var schedule = new EvaluationSchedule(graph, [.. nodes, .. lookups.SelectMany(lookup => lookup.Keys)], []);
        var frame = new EvaluationFrame(schedule, new ParameterValues(resolved), clock);
        int[] axes = [.. nodes.Select(AxesOf), .. lookups.Select(lookup => AxesOfAll(lookup.Keys))];
        int[] limits = [.. resolved.Model.States.Axes.Select(_ => 1)];
        var last = ValuesAt(clock.Cycles + 1);
        for (var count = clock.Cycles; count >= 1 && Array.Exists(axes, axis => limits[int.Log2(axis)] == 1); count--)
        {
            foreach (var (index, _) in ValuesAt(count).Index().Where(value => !value.Item.Equals(last[value.Index])))
            {
                limits[int.Log2(axes[index])] = Math.Max(limits[int.Log2(axes[index])], count + 1);
            }
        }

        return limits;

        int AxesOf(int node) => PersonState.CountedAxes(graph.DependenciesOf(node));

        int AxesOfAll(int[] keys) => keys.Aggregate(0, (all, key) => all | AxesOf(key));

        object[] ValuesAt(int count)
        {
            frame.MoveTo(count);
            return
            [
                .. nodes.Select(node => frame.At(node, 0)),
                .. lookups.Select(lookup => (frame.TryFind(lookup, 0, out var match, out _, out _), match)),
            ];
        }
    }
}
