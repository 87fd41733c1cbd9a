using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Markov.Kernel.Tables;

/// <summary>
/// One move set's entries in a step's <see cref="TopBounds"/>: one for each class of risk that it tells apart.
/// </summary>
internal readonly record struct MoveSetCells(MoveSetSlot MoveSet, int First, int Count);

/// <summary>One step as tables of bytes. Its exits are numbered from 1, and 0 is staying.</summary>
/// <param name="Moves">The most moves that anyone faces in it.</param>
/// <param name="Cells">The length of each table of bounds.</param>
/// <param name="CellOf">
/// By code, the first cell, and then a mask for the risk that is added to it. Null where a person's code is their cell.
/// </param>
/// <param name="ExitOf">For each move in turn and then for staying, the exit by code.</param>
/// <param name="Change">By exit, what it adds to a person's code.</param>
/// <param name="Counters">By exit, where its counts stand.</param>
/// <param name="Locators">By code.</param>
internal sealed record StepTables(
    int Moves,
    MoveSetCells[] MoveSets,
    int Cells,
    byte[]? CellOf,
    byte[] ExitOf,
    byte[] Change,
    int[] Counters,
    ThresholdLocator[] Locators
);

/// <param name="Settled">By code, where people begin the next cycle. Null if they are all there already.</param>
internal sealed record GraphTables(StepTables[] Steps, byte[]? Settled)
{
    public int BoundBytes { get; } = Steps.Sum(TopBounds.BytesOf);
}

/// <summary>
/// A small model's layouts, as look-up tables that fit in a vector. Each path state that people can be in between steps
/// has a code of one byte, which indexes the tables.
/// </summary>
internal sealed class LayoutTables
{
    /// <summary>The allocated length of every table. A processor may be able to look up only part of it.</summary>
    public const int Longest = 64;

    /// <summary>
    /// The code of the empty slots after the last person. No move is open to it, and cleared memory holds it.
    /// </summary>
    public const byte EmptySlot = 0;

    /// <summary>The code of the first path state, in which everyone enters.</summary>
    public const byte EntryCode = 1;

    private readonly int profiles;
    private readonly int entries;
    private readonly int[] pathStates;
    private readonly Dictionary<GraphLayout, GraphTables> graphs;

    private LayoutTables(int profiles, int entries, ModelLayout modelLayout, int[] pathStates)
    {
        this.profiles = profiles;
        this.entries = entries;
        this.pathStates = pathStates;
        graphs = modelLayout.Layouts.ToDictionary(layout => layout, Build);
    }

    public GraphTables this[GraphLayout layout] => graphs[layout];

    /// <summary>Null if the model has too many path states, or a step too many exits.</summary>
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

    private int CodeOf(int pathState) => Array.BinarySearch(pathStates, pathState) + EntryCode;

    private GraphTables Build(GraphLayout layout)
    {
        var settled = new byte[Longest];
        foreach (var pathState in pathStates.Where(pathState => pathState < layout.Next.Length))
        {
            // A path state that only another graph uses is empty here, so its entry does not matter.
            settled[CodeOf(pathState)] = (byte)Math.Max(EmptySlot, CodeOf(layout.Next[pathState]));
        }

        return new(
            [.. layout.Steps.Select((step, index) => Build(layout, layout.CycleGraph.Steps[index], step))],
            layout.EveryoneChanges || layout.Steps.Any(step => step.LeavesUnsettled) ? settled : null
        );
    }

    private StepTables Build(GraphLayout layout, GraphStep step, StepLayout stepLayout)
    {
        var moves = stepLayout.Stride - 1;
        var exitOf = new byte[(moves + 1) * Longest];
        var change = new byte[Longest];
        var counters = new List<int> { layout.Exits[0].Counter };
        var locators = new ThresholdLocator[Longest];
        foreach (var chanceNode in step.ChanceNodes)
        {
            var code = CodeOf(chanceNode.PathState);
            var locator = stepLayout.Gates[chanceNode.PathState];
            locators[code] = locator;
            for (var move = 0; move < chanceNode.MoveSet.Chances.Length; move++)
            {
                var exit = layout.Exits[locator.FirstExit + move];
                exitOf[(move * Longest) + code] = (byte)counters.Count;
                change[counters.Count] = (byte)(CodeOf(chanceNode.PathState + (exit.PersonChange / profiles)) - code);
                counters.Add(exit.Counter);
            }
        }

        var (moveSets, cellOf) = BuildCells(step, stepLayout);
        return new StepTables(
            moves,
            moveSets,
            cellOf is null ? EntryCode + pathStates.Length : moveSets[^1].First + moveSets[^1].Count,
            cellOf,
            exitOf,
            change,
            [.. counters],
            locators
        );
    }

    private (MoveSetCells[] MoveSets, byte[]? CellOf) BuildCells(GraphStep step, StepLayout stepLayout)
    {
        bool Serves(MoveSetSlot moveSet, ChanceNode chanceNode) => ReferenceEquals(moveSet.MoveSet, chanceNode.MoveSet);

        var readers = stepLayout.MoveSets.Count(moveSet => moveSet.Profiles > 1);
        if (readers == 0)
        {
            return (
                [
                    .. step.ChanceNodes.Select(chanceNode => new MoveSetCells(
                        stepLayout.MoveSets.First(moveSet => Serves(moveSet, chanceNode)),
                        CodeOf(chanceNode.PathState),
                        1
                    )),
                ],
                null
            );
        }

        // The first cell is for people with no open move. Move sets that read traits share the cells that are left.
        var classes = Math.Min(
            profiles,
            1 << int.Log2((entries - 1 - (stepLayout.MoveSets.Length - readers)) / readers)
        );
        var moveSets = new List<MoveSetCells>();
        var cellOf = new byte[2 * Longest];
        var next = 1;
        foreach (var moveSet in stepLayout.MoveSets)
        {
            moveSets.Add(new MoveSetCells(moveSet, next, moveSet.Profiles > 1 ? classes : 1));
            foreach (var chanceNode in step.ChanceNodes.Where(chanceNode => Serves(moveSet, chanceNode)))
            {
                cellOf[CodeOf(chanceNode.PathState)] = (byte)next;
                cellOf[Longest + CodeOf(chanceNode.PathState)] = (byte)(moveSets[^1].Count - 1);
            }

            next += moveSets[^1].Count;
        }

        return ([.. moveSets], cellOf);
    }
}
