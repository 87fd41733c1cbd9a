namespace PdSim.Engine;

/// <summary>Follows every way through a passage's steps, merging the paths that end alike.</summary>
/// <param name="countedAxes">A bit for each axis whose cycles are counted in a state.</param>
/// <param name="takesTime">False on entry.</param>
internal sealed class PassageBuilder(Model model, Graph graph, StateList states, Func<PersonState, List<Offer>> offersIn, Func<PersonState, int> countedAxes, bool takesTime)
{
    private const int End = int.MaxValue;

    private readonly bool tracksFirst = takesTime && model.Moves.Any(move => move.Counting is not null);
    private readonly List<Course> courses = [];
    private readonly Dictionary<Course, int> indices = [];
    private readonly Dictionary<PersonState, List<Offer>> offers = [];
    private readonly HashSet<(int Course, int Stage)> reached = [];
    private readonly SortedDictionary<int, List<(int Course, Menu Menu, Edge[] Edges)>> forks = [];
    private readonly List<Ending> endings = [];
    private readonly Queue<(int Course, int Stage)> pending = [];
    private long edgeCount;

    public int Start(int index, PersonState state) => IndexOf(new Course(tracksFirst ? index : -1, state, 0, -1));

    public void Explore(int start)
    {
        pending.Enqueue((start, 0));
        while (pending.TryDequeue(out var next))
        {
            Follow(next.Course, next.Stage);
            states.CheckSize(edgeCount + courses.Count + graph.Count);
        }
    }

    public Passage Build(int[] starts, Func<int, Purpose> purposeOf)
    {
        var edges = new List<Edge>();
        var stages = new List<Stage>();
        foreach (var (stage, found) in forks)
        {
            var built = new List<Fork>();
            foreach (var fork in found)
            {
                built.Add(new Fork(fork.Course, fork.Menu, edges.Count));
                edges.AddRange(fork.Edges);
            }

            stages.Add(new Stage(purposeOf(stage), [.. built]));
        }

        return new Passage([.. courses.Select(course => course.Now)], starts, [.. stages], [.. edges], [.. endings]);
    }

    private void Follow(int index, int stage)
    {
        var course = courses[index];
        var offered = course.Now.IsDead ? [] : offers.GetValueOrDefault(course.Now) ?? (offers[course.Now] = offersIn(course.Now));
        foreach (var offer in offered.Where(offer => offer.Stage >= stage && (offer.Ways.Length > 0 || offer.Menu.Stay != Graph.One)))
        {
            if (!reached.Add((index, offer.Stage)))
            {
                return;
            }

            var edges = Array.ConvertAll(offer.Ways, way => Take(course, way, offer.Stage));
            (forks.GetValueOrDefault(offer.Stage) ?? (forks[offer.Stage] = [])).Add((index, offer.Menu, edges));
            edgeCount += edges.Length + 1;
            if (!offer.Menu.CanStay)
            {
                return;
            }
        }

        if (reached.Add((index, End)))
        {
            var last = takesTime ? course.Now.ACycleLater(countedAxes(course.Now) & ~course.Reset) : course.Now;
            endings.Add(new Ending(index, course.First, states.IndexOf(last), course.Weight));
        }
    }

    private Edge Take(Course course, Way way, int stage)
    {
        var now = course.Now.MovedTo(way.To, model.States);
        var counted = countedAxes(now);
        var reset = way.To.Aggregate(course.Reset, (axes, destination) => axes | (1 << destination.Axis)) & counted;
        var to = IndexOf(new Course(course.First, now.Counting(counted), reset, way.Weight >= 0 ? way.Weight : course.Weight));
        pending.Enqueue((to, stage + 1));
        return new Edge(to, way.Move, now.IsDead, course.Now, way.Weight, way.Amounts);
    }

    private int IndexOf(Course course)
    {
        if (indices.TryAdd(course, courses.Count))
        {
            courses.Add(course);
            states.Pass(course.Now);
        }

        return indices[course];
    }

    /// <param name="Reset">A bit for each counted axis that a move has named in this cycle.</param>
    private sealed record Course(int First, PersonState Now, int Reset, int Weight);
}
