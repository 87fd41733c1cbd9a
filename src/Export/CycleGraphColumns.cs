using PdSim.Engine.Markov.Compiling;
using PdSim.Modeling;
using PdSim.Modeling.Parts;

namespace PdSim.Export;

/// <summary>
/// Follows people through the steps of a cycle, or of entry, with a column for each move out of each state.
/// </summary>
internal sealed class CycleGraphColumns(Model model, CycleGraph cycleGraph)
{
    private readonly List<Move> moves = [.. model.Moves];

    /// <summary>The people who take each edge.</summary>
    public List<(MoveEdge Edge, SheetFormula People)> Moved { get; } = [];

    public List<(TerminalNode Ending, SheetFormula People)> Ended { get; } = [];

    public IEnumerable<(int Node, string Label)> Chances =>
        cycleGraph
            .Steps.SelectMany(step => step.ChanceNodes)
            .SelectMany(chanceNode =>
                chanceNode
                    .MoveSet.Chances.Select(
                        (chance, option) =>
                            (chance, $"probability of {NameOf(cycleGraph.Edges[chanceNode.FirstEdge + option])}")
                    )
                    .Append(
                        (
                            chanceNode.MoveSet.CanStay ? chanceNode.MoveSet.Stay : -1,
                            $"probability of none of these in {NameOf(chanceNode.PathState)}"
                        )
                    )
            );

    public string NameOf(MoveEdge edge) =>
        edge.Move < 0
            ? $"starting in {NameOf(edge.To)}"
            : $"{moves[edge.Move].Name} from {GraphColumns.Describe(edge.Leaves, model)}";

    /// <param name="people">By path state.</param>
    public void Propagate(FormulaGrid grid, GraphColumns values, Dictionary<int, SheetFormula> people)
    {
        foreach (var step in cycleGraph.Steps)
        {
            // Everyone leaves before anyone arrives, so nobody moves twice in a step.
            var after = new SortedDictionary<int, List<SheetFormula>>();
            List<SheetFormula> Into(int pathState)
            {
                after.TryAdd(pathState, []);
                return after[pathState];
            }
            foreach (var chanceNode in step.ChanceNodes)
            {
                if (!people.Remove(chanceNode.PathState, out var here))
                {
                    continue;
                }

                if (chanceNode.MoveSet.CanStay)
                {
                    Into(chanceNode.PathState)
                        .Insert(
                            0,
                            grid.Add(
                                GridSection.Flows,
                                $"staying in {NameOf(chanceNode.PathState)}",
                                SheetFormula.Weigh(here, values[chanceNode.MoveSet.Stay])
                            )
                        );
                }

                foreach (var (option, chance) in chanceNode.MoveSet.Chances.Index())
                {
                    var edge = cycleGraph.Edges[chanceNode.FirstEdge + option];
                    Moved.Add(
                        (edge, grid.Add(GridSection.Flows, NameOf(edge), SheetFormula.Weigh(here, values[chance])))
                    );
                    Into(edge.To).Add(Moved[^1].People);
                }
            }

            foreach (var (pathState, terms) in after)
            {
                terms.InsertRange(0, people.TryGetValue(pathState, out var unmoved) ? [unmoved] : []);
                people[pathState] = terms is [{ Binding: Precedence.Atom } only]
                    ? only
                    : grid.AddSum(GridSection.Flows, $"then in {NameOf(pathState)}", terms);
            }
        }

        Ended.AddRange(
            cycleGraph
                .Terminals.Where(terminal => people.ContainsKey(terminal.PathState))
                .Select(terminal => (terminal, people[terminal.PathState]))
        );
    }

    private string NameOf(int pathState) => GraphColumns.Describe(cycleGraph.PathStates[pathState], model);
}
