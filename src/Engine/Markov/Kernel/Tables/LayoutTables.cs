using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Markov.Kernel.Tables;

/// <summary>One menu's entries in a step's <see cref="TopBounds"/>: one for each class of risk that it tells apart.</summary>
internal readonly record struct MoveSetCells(MoveSetSlot MoveSet, int First, int Count);

/// <summary>One step as tables of bytes. Its exits are numbered from 1, and 0 is staying.</summary>
/// <param name="Moves">The most moves that anyone faces in it.</param>
/// <param name="Cells">The length of each table of bounds.</param>
/// <param name="CellOf">By place, the first cell, and then a mask for the risk that is added to it. Null where a person's place is their cell.</param>
/// <param name="ExitOf">For each move in turn and then for staying, the exit by place.</param>
/// <param name="Change">By exit, what it adds to a person's place.</param>
/// <param name="Counters">By exit, where its counts stand.</param>
/// <param name="Gates">By place.</param>
internal sealed record StepTables(
    int Moves,
    MoveSetCells[] MoveSets,
    int Cells,
    byte[]? CellOf,
    byte[] ExitOf,
    byte[] Change,
    int[] Counters,
    ThresholdLocator[] Gates
);

/// <param name="Settled">By place, where people begin the next cycle. Null if they are all there already.</param>
internal sealed record GraphTables(StepTables[] Steps, byte[]? Settled)
{
    public int BoundBytes { get; } = Steps.Sum(TopBounds.BytesOf);
}

/// <summary>A small plan's routes as tables that fit in a vector. The courses that anyone is on between steps are numbered as places.</summary>
internal sealed class LayoutTables
{
    /// <summary>The room that every table has, however much of it a processor can look up.</summary>
    public const int Longest = 64;

    /// <summary>The place of the slots after the last person, to which no step offers anything. Cleared memory holds it.</summary>
    public const byte Nobody = 0;

    /// <summary>The place of the first course.</summary>
    public const byte Newcomer = 1;

    private readonly int profiles;
    private readonly int entries;
    private readonly int[] pathStates;
    private readonly Dictionary<GraphLayout, GraphTables> passages;

    private LayoutTables(int profiles, int entries, ModelLayout modelLayout, int[] pathStates)
    {
        this.profiles = profiles;
        this.entries = entries;
        this.pathStates = pathStates;
        passages = modelLayout.Layouts.ToDictionary(layout => layout, Lay);
    }

    public GraphTables this[GraphLayout layout] => passages[layout];

    /// <summary>Null if the plan has too many places, or a step too many exits.</summary>
    public static LayoutTables? Of(CompiledModel compiled, int entries)
    {
        var modelLayout = compiled.ModelLayout;
        var steps = modelLayout.Layouts.SelectMany(layout => layout.CycleGraph.Steps.Zip(layout.Steps));
        if (
            compiled.States.Length >= entries
            || steps.Any(step =>
                step.Second.Stride == 0
                || step.First.ChanceNodes.Sum(chanceNode => chanceNode.MoveSet.Chances.Length) >= entries
            )
        )
        {
            return null;
        }

        SortedSet<int> pathStates = [0, .. compiled.Cycle.Starts];
        foreach (var layout in modelLayout.Layouts)
        {
            pathStates.UnionWith(
                layout
                    .Exits.Zip(layout.ChanceNodeAt)
                    .Where(exit => exit.Second is not null)
                    .Select(exit => exit.Second!.PathState + (exit.First.PersonChange / compiled.Profiles))
            );
        }

        return pathStates.Count < entries
            ? new LayoutTables(compiled.Profiles, entries, modelLayout, [.. pathStates])
            : null;
    }

    private int PlaceOf(int pathState) => Array.BinarySearch(pathStates, pathState) + Newcomer;

    private GraphTables Lay(GraphLayout layout)
    {
        var settled = new byte[Longest];
        foreach (var pathState in pathStates.Where(pathState => pathState < layout.Next.Length))
        {
            // A course that only another passage rests on has nobody here, and so may lead anywhere.
            settled[PlaceOf(pathState)] = (byte)Math.Max(Nobody, PlaceOf(layout.Next[pathState]));
        }

        return new(
            [.. layout.Steps.Select((step, index) => Lay(layout, layout.CycleGraph.Steps[index], step))],
            layout.EveryoneChanges || layout.Steps.Any(step => step.LeavesUnsettled) ? settled : null
        );
    }

    private StepTables Lay(GraphLayout layout, GraphStep step, StepLayout laid)
    {
        var moves = laid.Stride - 1;
        var exitOf = new byte[(moves + 1) * Longest];
        var change = new byte[Longest];
        var counters = new List<int> { layout.Exits[0].Counter };
        var gates = new ThresholdLocator[Longest];
        foreach (var chanceNode in step.ChanceNodes)
        {
            var place = PlaceOf(chanceNode.PathState);
            var gate = laid.Gates[chanceNode.PathState];
            gates[place] = gate;
            for (var move = 0; move < chanceNode.MoveSet.Chances.Length; move++)
            {
                var exit = layout.Exits[gate.FirstExit + move];
                exitOf[(move * Longest) + place] = (byte)counters.Count;
                change[counters.Count] = (byte)(PlaceOf(chanceNode.PathState + (exit.PersonChange / profiles)) - place);
                counters.Add(exit.Counter);
            }
        }

        var (moveSets, cellOf) = LayCells(step, laid);
        return new StepTables(
            moves,
            moveSets,
            cellOf is null ? Newcomer + pathStates.Length : moveSets[^1].First + moveSets[^1].Count,
            cellOf,
            exitOf,
            change,
            [.. counters],
            gates
        );
    }

    private (MoveSetCells[] Menus, byte[]? CellOf) LayCells(GraphStep step, StepLayout laid)
    {
        bool Serves(MoveSetSlot moveSet, ChanceNode chanceNode) => ReferenceEquals(moveSet.MoveSet, chanceNode.MoveSet);

        var readers = laid.MoveSets.Count(moveSet => moveSet.Profiles > 1);
        if (readers == 0)
        {
            return (
                [
                    .. step.ChanceNodes.Select(chanceNode => new MoveSetCells(
                        laid.MoveSets.First(moveSet => Serves(moveSet, chanceNode)),
                        PlaceOf(chanceNode.PathState),
                        1
                    )),
                ],
                null
            );
        }

        // The first cell is for those who have no menu. The menus that read traits share what the others leave.
        var classes = Math.Min(profiles, 1 << int.Log2((entries - 1 - (laid.MoveSets.Length - readers)) / readers));
        var moveSets = new List<MoveSetCells>();
        var cellOf = new byte[2 * Longest];
        var next = 1;
        foreach (var moveSet in laid.MoveSets)
        {
            moveSets.Add(new MoveSetCells(moveSet, next, moveSet.Profiles > 1 ? classes : 1));
            foreach (var chanceNode in step.ChanceNodes.Where(chanceNode => Serves(moveSet, chanceNode)))
            {
                cellOf[PlaceOf(chanceNode.PathState)] = (byte)next;
                cellOf[Longest + PlaceOf(chanceNode.PathState)] = (byte)(moveSets[^1].Count - 1);
            }

            next += moveSets[^1].Count;
        }

        return ([.. moveSets], cellOf);
    }
}
