namespace PdSim.Engine;

/// <summary>One menu's entries in a step's <see cref="TopBounds"/>: one for each class of risk that it tells apart.</summary>
internal readonly record struct MenuCells(MenuPlace Menu, int First, int Count);

/// <summary>One step as tables of bytes. Its exits are numbered from 1, and 0 is staying.</summary>
/// <param name="Moves">The most moves that anyone faces in it.</param>
/// <param name="Cells">The length of each table of bounds.</param>
/// <param name="CellOf">By place, the first cell, and then a mask for the risk that is added to it. Null where a person's place is their cell.</param>
/// <param name="ExitOf">For each move in turn and then for staying, the exit by place.</param>
/// <param name="Change">By exit, what it adds to a person's place.</param>
/// <param name="Counters">By exit, where its counts stand.</param>
/// <param name="Gates">By place.</param>
internal sealed record StageTables(int Moves, MenuCells[] Menus, int Cells, byte[]? CellOf, byte[] ExitOf, byte[] Change, int[] Counters, Gate[] Gates);

/// <param name="Settled">By place, where people begin the next cycle. Null if they are all there already.</param>
internal sealed record PassageTables(StageTables[] Stages, byte[]? Settled)
{
    public int BoundBytes { get; } = Stages.Sum(TopBounds.BytesOf);
}

/// <summary>A small plan's routes as tables that fit in a vector. The courses that anyone is on between steps are numbered as places.</summary>
internal sealed class RouteTables
{
    /// <summary>The room that every table has, however much of it a processor can look up.</summary>
    public const int Longest = 64;

    /// <summary>The place of the slots after the last person, to which no step offers anything. Cleared memory holds it.</summary>
    public const byte Nobody = 0;

    /// <summary>The place of the first course.</summary>
    public const byte Newcomer = 1;

    private readonly int profiles;
    private readonly int entries;
    private readonly int[] courses;
    private readonly Dictionary<Route, PassageTables> passages;

    private RouteTables(int profiles, int entries, Routing routing, int[] courses)
    {
        (this.profiles, this.entries, this.courses) = (profiles, entries, courses);
        passages = routing.Routes.ToDictionary(route => route, Lay);
    }

    public PassageTables this[Route route] => passages[route];

    /// <summary>Null if the plan has too many places, or a step too many exits.</summary>
    public static RouteTables? Of(Plan plan, int entries)
    {
        var routing = plan.Routing;
        var stages = routing.Routes.SelectMany(route => route.Passage.Stages.Zip(route.Stages));
        if (plan.States.Length >= entries || stages.Any(stage => stage.Second.Stride == 0 || stage.First.Forks.Sum(fork => fork.Menu.Chances.Length) >= entries))
        {
            return null;
        }

        SortedSet<int> courses = [0, .. plan.Cycle.Starts];
        foreach (var route in routing.Routes)
        {
            courses.UnionWith(route.Exits.Zip(route.ForkAt).Where(exit => exit.Second is not null).Select(exit => exit.Second!.Course + (exit.First.PersonChange / plan.Profiles)));
        }

        return courses.Count < entries ? new RouteTables(plan.Profiles, entries, routing, [.. courses]) : null;
    }

    private int PlaceOf(int course) => Array.BinarySearch(courses, course) + Newcomer;

    private PassageTables Lay(Route route)
    {
        var settled = new byte[Longest];
        foreach (var course in courses.Where(course => course < route.Next.Length))
        {
            // A course that only another passage rests on has nobody here, and so may lead anywhere.
            settled[PlaceOf(course)] = (byte)Math.Max(Nobody, PlaceOf(route.Next[course]));
        }

        return new([.. route.Stages.Select((stage, index) => Lay(route, route.Passage.Stages[index], stage))], route.EveryoneChanges || route.Stages.Any(stage => stage.LeavesUnsettled) ? settled : null);
    }

    private StageTables Lay(Route route, Stage stage, StageRoute laid)
    {
        var moves = laid.Stride - 1;
        var (exitOf, change, counters, gates) = (new byte[(moves + 1) * Longest], new byte[Longest], new List<int> { route.Exits[0].Counter }, new Gate[Longest]);
        foreach (var fork in stage.Forks)
        {
            var (place, gate) = (PlaceOf(fork.Course), laid.Gates[fork.Course]);
            gates[place] = gate;
            for (var move = 0; move < fork.Menu.Chances.Length; move++)
            {
                var exit = route.Exits[gate.FirstExit + move];
                (exitOf[(move * Longest) + place], change[counters.Count]) = ((byte)counters.Count, (byte)(PlaceOf(fork.Course + (exit.PersonChange / profiles)) - place));
                counters.Add(exit.Counter);
            }
        }

        var (menus, cellOf) = LayCells(stage, laid);
        return new StageTables(moves, menus, cellOf is null ? Newcomer + courses.Length : menus[^1].First + menus[^1].Count, cellOf, exitOf, change, [.. counters], gates);
    }

    private (MenuCells[] Menus, byte[]? CellOf) LayCells(Stage stage, StageRoute laid)
    {
        bool Serves(MenuPlace menu, Fork fork) => ReferenceEquals(menu.Menu, fork.Menu);

        var readers = laid.Menus.Count(menu => menu.Profiles > 1);
        if (readers == 0)
        {
            return ([.. stage.Forks.Select(fork => new MenuCells(laid.Menus.First(menu => Serves(menu, fork)), PlaceOf(fork.Course), 1))], null);
        }

        // The first cell is for those who have no menu. The menus that read traits share what the others leave.
        var classes = Math.Min(profiles, 1 << int.Log2((entries - 1 - (laid.Menus.Length - readers)) / readers));
        var (menus, cellOf, next) = (new List<MenuCells>(), new byte[2 * Longest], 1);
        foreach (var menu in laid.Menus)
        {
            menus.Add(new MenuCells(menu, next, menu.Profiles > 1 ? classes : 1));
            foreach (var fork in stage.Forks.Where(fork => Serves(menu, fork)))
            {
                (cellOf[PlaceOf(fork.Course)], cellOf[Longest + PlaceOf(fork.Course)]) = ((byte)next, (byte)(menus[^1].Count - 1));
            }

            next += menus[^1].Count;
        }

        return ([.. menus], cellOf);
    }
}
