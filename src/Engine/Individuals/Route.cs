using System.Runtime.InteropServices;

namespace PdSim.Engine;

/// <summary>Where a person on one course finds their thresholds in a row, and their exits.</summary>
/// <param name="ProfileMask">0 if the thresholds are the same for every profile.</param>
/// <param name="Stride">The thresholds of one profile: one for each move, then at least one that no number reaches.</param>
internal readonly record struct Gate(int Offset, int ProfileMask, int Stride, int FirstExit);

/// <summary>What taking a move does to a person's columns. Staying is an exit that changes nothing.</summary>
/// <param name="Counter">Where its count of the first kind stands among a passage's counts.</param>
[StructLayout(LayoutKind.Sequential, Size = 16)]
internal readonly record struct Exit(int PersonChange, int Counter, int ClassChange);

/// <summary>One menu's place in a row of thresholds.</summary>
/// <param name="Classes">A bit for each state class that can face it.</param>
internal sealed record MenuPlace(Menu Menu, int Offset, int Profiles, int Stride, int Classes);

/// <param name="Gates">By course.</param>
/// <param name="Stride">Every gate's stride; 0 if they differ.</param>
/// <param name="LeavesUnsettled">Whether some of its exits stop short of the course that begins the next cycle.</param>
internal sealed record StageRoute(Purpose Purpose, Gate[] Gates, MenuPlace[] Menus, int Stride, bool LeavesUnsettled);

/// <summary>A passage as flat tables. Its counts are those of each edge and kind, then a spare for each kind.</summary>
internal sealed class Route
{
    /// <summary>Up to this many thresholds are compared all at once, with no branch.</summary>
    public const int WidestPadded = 8;

    private readonly Plan plan;
    private readonly Func<PersonState, int> classOf;
    private readonly List<Exit> exits;
    private readonly int[] lastStage;
    private readonly int[] fatalEdges;

    public Route(Passage passage, Schedule schedule, Plan plan, Func<PersonState, int> classOf)
    {
        (Passage, this.plan, this.classOf, Counts) = (passage, plan, classOf, (passage.Edges.Length + 1) * plan.Kinds);
        fatalEdges = [.. Enumerable.Range(0, passage.Edges.Length).Where(edge => passage.Edges[edge].Kills)];
        Next = [.. Enumerable.Range(0, passage.Courses.Length)];
        foreach (var ending in passage.Endings)
        {
            Next[ending.Course] = plan.Cycle.Starts[ending.Last];
        }

        // On entry, courses are numbered apart from the cycle's, so a mover's can be translated only after the last step.
        EveryoneChanges = passage.Starts.Any(course => Next[course] != course) || (!ReferenceEquals(passage, plan.Cycle) && passage.Stages.Length > 1);
        lastStage = new int[passage.Courses.Length];
        foreach (var (index, stage) in passage.Stages.Index())
        {
            Array.ForEach(stage.Forks, fork => lastStage[fork.Course] = index);
        }

        // A row starts with thresholds that nobody reaches, and the exits with one that changes nothing, for those to whom a step offers nothing.
        (RowLength, exits) = (WidestPadded + 1, [new Exit(0, passage.Edges.Length * plan.Kinds, 0)]);
        Stages = [.. passage.Stages.Select((stage, index) => Lay(stage, index, schedule))];
        Exits = [.. exits];
    }

    public Passage Passage { get; }

    public StageRoute[] Stages { get; }

    public Exit[] Exits { get; }

    /// <summary>The fork that each exit belongs to.</summary>
    public List<Fork?> ForkAt { get; } = [null];

    public long RowLength { get; private set; }

    public int Counts { get; }

    /// <summary>The course on which people begin the next cycle, by the course on which they end this passage.</summary>
    public int[] Next { get; }

    /// <summary>Whether even those who took no move begin the next cycle on another course, as when cycles are counted.</summary>
    public bool EveryoneChanges { get; }

    /// <summary>How many died, by this passage's counts.</summary>
    public long Deaths(ReadOnlySpan<int> counts)
    {
        var deaths = 0L;
        foreach (var edge in fatalEdges)
        {
            foreach (var count in counts.Slice(edge * plan.Kinds, plan.Kinds))
            {
                deaths += count;
            }
        }

        return deaths;
    }

    private StageRoute Lay(Stage stage, int index, Schedule schedule)
    {
        var widest = stage.Forks.Max(fork => fork.Menu.Chances.Length);
        var stride = widest <= WidestPadded ? widest + 1 : 0;
        var gates = new Gate[Passage.Courses.Length];
        Array.Fill(gates, new Gate(0, 0, Math.Max(stride, 1), 0));
        var (places, leavesUnsettled) = (new List<MenuPlace>(), false);
        foreach (var forks in stage.Forks.GroupBy<Fork, Menu>(fork => fork.Menu, ReferenceEqualityComparer.Instance))
        {
            var menu = forks.Key;
            var classes = forks.Aggregate(0, (all, fork) => all | (1 << ClassOf(fork.Course)));
            var place = new MenuPlace(menu, (int)Math.Min(RowLength, int.MaxValue), schedule.Lengths[menu.Stay], Math.Max(stride, menu.Chances.Length + 1), classes);
            places.Add(place);
            RowLength += (long)place.Profiles * place.Stride;
            foreach (var fork in forks)
            {
                gates[fork.Course] = new Gate(place.Offset, place.Profiles - 1, place.Stride, exits.Count);
                for (var edge = fork.FirstEdge; edge < fork.FirstEdge + menu.Chances.Length; edge++)
                {
                    // Where no later step can tell the difference, a mover goes straight to the course of their next cycle.
                    var to = Passage.Edges[edge].To;
                    var landing = !EveryoneChanges && (index == Passage.Stages.Length - 1 || Math.Max(lastStage[to], lastStage[Next[to]]) <= index) ? Next[to] : to;
                    leavesUnsettled |= landing != Next[to];
                    exits.Add(new Exit((landing - fork.Course) * plan.Profiles, edge * plan.Kinds, ClassOf(fork.Course) ^ ClassOf(to)));
                }

                exits.Add(exits[0]);
                ForkAt.AddRange(Enumerable.Repeat(fork, menu.Chances.Length + 1));
            }
        }

        return new StageRoute(stage.Purpose, gates, [.. places], stride, leavesUnsettled);
    }

    private int ClassOf(int course) => classOf(Passage.Courses[course]);
}
