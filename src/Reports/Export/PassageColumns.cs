using PdSim.Engine;
using PdSim.Modeling;

namespace PdSim.Reports.Export;

/// <summary>Follows people through the steps of a cycle, or of entry, with a column for each move out of each state.</summary>
internal sealed class PassageColumns(Model model, Passage passage)
{
    private readonly List<Move> moves = [.. model.Moves];

    /// <summary>The people who take each edge.</summary>
    public List<(Edge Edge, Formula People)> Moved { get; } = [];

    public List<(Ending Ending, Formula People)> Ended { get; } = [];

    public IEnumerable<(int Node, string Label)> Chances =>
        passage.Stages.SelectMany(stage => stage.Forks).SelectMany(fork => fork.Menu.Chances
            .Select((chance, option) => (chance, $"probability of {NameOf(passage.Edges[fork.FirstEdge + option])}"))
            .Append((fork.Menu.CanStay ? fork.Menu.Stay : -1, $"probability of none of these in {NameOf(fork.Course)}")));

    public string NameOf(Edge edge) => edge.Move < 0 ? $"starting in {NameOf(edge.To)}" : $"{moves[edge.Move].Name} from {GraphColumns.Describe(edge.Leaves, model)}";

    /// <param name="people">By course.</param>
    public void Spread(Grid grid, GraphColumns values, Dictionary<int, Formula> people)
    {
        foreach (var stage in passage.Stages)
        {
            // Everyone leaves before anyone arrives, so nobody moves twice in a step.
            var after = new SortedDictionary<int, List<Formula>>();
            List<Formula> Into(int course) => after.GetValueOrDefault(course) ?? (after[course] = []);
            foreach (var fork in stage.Forks)
            {
                if (!people.Remove(fork.Course, out var here))
                {
                    continue;
                }

                if (fork.Menu.CanStay)
                {
                    Into(fork.Course).Insert(0, grid.Add(Band.Flows, $"staying in {NameOf(fork.Course)}", Formula.Weigh(here, values[fork.Menu.Stay])));
                }

                foreach (var (option, chance) in fork.Menu.Chances.Index())
                {
                    var edge = passage.Edges[fork.FirstEdge + option];
                    Moved.Add((edge, grid.Add(Band.Flows, NameOf(edge), Formula.Weigh(here, values[chance]))));
                    Into(edge.To).Add(Moved[^1].People);
                }
            }

            foreach (var (course, terms) in after)
            {
                terms.InsertRange(0, people.TryGetValue(course, out var unmoved) ? [unmoved] : []);
                people[course] = terms is [{ Binding: Binding.Atom } only] ? only : grid.AddSum(Band.Flows, $"then in {NameOf(course)}", terms);
            }
        }

        Ended.AddRange(passage.Endings.Where(ending => people.ContainsKey(ending.Course)).Select(ending => (ending, people[ending.Course])));
    }

    private string NameOf(int course) => GraphColumns.Describe(passage.Courses[course], model);
}
