namespace PdSim.Engine;

/// <summary>Where a person on one course finds their thresholds in a row, and their exits.</summary>
/// <param name="ProfileMask">0 if the thresholds are the same for every profile.</param>
/// <param name="Stride">The thresholds of one profile: one for each move, then at least one that no number reaches.</param>
internal readonly record struct Gate(int Offset, int ProfileMask, int Stride, int FirstExit);

/// <summary>What taking a move does to a person's columns. Staying is an exit that changes nothing.</summary>
/// <param name="Counter">Where its count of the first group stands among a passage's counts.</param>
internal readonly record struct Exit(int CourseChange, int Counter, int ClassChange);

/// <summary>One menu's place in a row of thresholds.</summary>
/// <param name="Classes">A bit for each state class that can face it.</param>
internal sealed record MenuPlace(Menu Menu, int Offset, int Profiles, int Stride, int Classes);

/// <param name="Stride">Every gate's stride; 0 if they differ.</param>
internal sealed record StageRoute(Purpose Purpose, Gate[] Gates, MenuPlace[] Menus, int Stride);

/// <summary>A passage as flat tables. Its counts are those of each edge and group, then a spare for each group.</summary>
internal sealed class Route
{
    /// <summary>Up to this many thresholds are compared all at once, with no branch.</summary>
    public const int WidestPadded = 8;

    public Route(Passage passage, Schedule schedule, Plan plan, Func<PersonState, int> classOf)
    {
        (Passage, Counts) = (passage, (passage.Edges.Length + 1) * plan.Groups);
        var stay = new Exit(0, passage.Edges.Length * plan.Groups, 0);
        List<Exit> exits = [stay];

        // A row starts with thresholds that nobody reaches, for those to whom a step offers nothing.
        RowLength = WidestPadded + 1;
        Stages = new StageRoute[passage.Stages.Length];
        foreach (var (index, stage) in passage.Stages.Index())
        {
            var widest = stage.Forks.Max(fork => fork.Menu.Chances.Length);
            var stride = widest <= WidestPadded ? widest + 1 : 0;
            var gates = new Gate[passage.Courses.Length];
            Array.Fill(gates, new Gate(0, 0, Math.Max(stride, 1), 0));
            var places = new List<MenuPlace>();
            foreach (var forks in stage.Forks.GroupBy<Fork, Menu>(fork => fork.Menu, ReferenceEqualityComparer.Instance))
            {
                var menu = forks.Key;
                var classes = forks.Aggregate(0, (all, fork) => all | (1 << classOf(passage.Courses[fork.Course])));
                var place = new MenuPlace(menu, (int)Math.Min(RowLength, int.MaxValue), schedule.Lengths[menu.Stay], Math.Max(stride, menu.Chances.Length + 1), classes);
                places.Add(place);
                RowLength += (long)place.Profiles * place.Stride;
                foreach (var fork in forks)
                {
                    gates[fork.Course] = new Gate(place.Offset, place.Profiles - 1, place.Stride, exits.Count);
                    exits.AddRange(Enumerable.Range(fork.FirstEdge, menu.Chances.Length).Select(edge => ExitOf(fork.Course, edge)).Append(stay));
                }
            }

            Stages[index] = new StageRoute(stage.Purpose, gates, [.. places], stride);
        }

        Exits = [.. exits];
        FatalEdges = [.. Enumerable.Range(0, passage.Edges.Length).Where(edge => passage.Edges[edge].Kills)];
        Next = [.. Enumerable.Range(0, passage.Courses.Length)];
        foreach (var ending in passage.Endings)
        {
            Next[ending.Course] = plan.Cycle.Starts[ending.Last];
        }

        // On entry, courses are numbered apart from the cycle's, so everyone's must be translated, and only once.
        EveryoneChanges = !ReferenceEquals(passage, plan.Cycle) || passage.Starts.Any(course => Next[course] != course);
        MoversChange = passage.Endings.Any(ending => Next[ending.Course] != ending.Course);

        Exit ExitOf(int course, int edge) =>
            new(passage.Edges[edge].To - course, edge * plan.Groups, classOf(passage.Courses[course]) ^ classOf(passage.Courses[passage.Edges[edge].To]));
    }

    public Passage Passage { get; }

    public StageRoute[] Stages { get; }

    public Exit[] Exits { get; }

    public int[] FatalEdges { get; }

    public long RowLength { get; }

    public int Counts { get; }

    /// <summary>The course on which people begin the next cycle, by the course on which they end this passage.</summary>
    public int[] Next { get; }

    /// <summary>Whether even those who took no move begin the next cycle on another course, as when cycles are counted.</summary>
    public bool EveryoneChanges { get; }

    public bool MoversChange { get; }
}

/// <summary>A plan's passages as individuals follow them, and the layout of one cohort's counts in one cycle.</summary>
internal sealed class Routing
{
    /// <summary>A vector can look up 16 values at once. States beyond that share classes, which costs speed and nothing else.</summary>
    public const int Classes = 16;

    private readonly Dictionary<PersonState, int> classes = [];
    private readonly int groups;

    public Routing(Plan plan)
    {
        groups = plan.Groups;
        FirstClass = ClassOf(PersonState.First);
        Cycle = new Route(plan.Cycle, plan.Schedule, plan, ClassOf);
        Baseline = new Route(plan.Baseline.Passage, plan.Baseline.Schedule, plan, ClassOf);
        Entrants = plan.Entrants is { } entrants ? new Route(entrants.Passage, entrants.Schedule, plan, ClassOf) : null;
    }

    public Route Cycle { get; }

    public Route Baseline { get; }

    public Route? Entrants { get; }

    public int FirstClass { get; }

    /// <summary>The cycle's counts come first. Then, for the baseline and for entrants: their passage's, and the people made in each group.</summary>
    public int Counts => EntryCounts(1) + (Entrants is null ? 0 : Entrants.Counts + groups);

    public Route EntryAt(int cycle) => cycle == 0 ? Baseline : Entrants!;

    public int EntryCounts(int entryCycle) => Cycle.Counts + (entryCycle == 0 ? 0 : Baseline.Counts + groups);

    private int ClassOf(PersonState state) => state.IsDead ? 0 : classes.TryGetValue(state.Fresh, out var known) ? known : classes[state.Fresh] = 1 + (classes.Count % (Classes - 1));
}
