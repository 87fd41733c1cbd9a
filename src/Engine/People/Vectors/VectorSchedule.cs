using PdSim.Engine.People.Compiling;

namespace PdSim.Engine.People.Vectors;

internal enum Area
{
    People,
    Scratch,
    Shared,
    Sums,
}

/// <summary>Where a value is kept: a column, a slot, a node or a sum, by its area.</summary>
internal readonly record struct Place(Area Area, int Index);

/// <summary>
/// One pass over a tile: a fused loop, a function of whole columns, or a node that goes person by person.
/// </summary>
internal sealed record VectorPass(FusedLoop? Loop, ColumnFunction? Function = null)
{
    public int Node { get; init; }

    /// <summary>The slot that takes the node's value.</summary>
    public int Slot { get; init; }

    /// <summary>The node's operands that differ between people.</summary>
    public (int Node, Place Place)[] Operands { get; init; } = [];

    /// <summary>Their masks are slots.</summary>
    public StepGuard[] Guards { get; init; } = [];
}

/// <summary>A program as passes over a tile of people, with whatever is the same for everyone lifted out.</summary>
internal sealed class VectorSchedule
{
    public const int InUseSlot = 0;

    // A longer loop runs out of registers, and takes long to compile.
    private const int LongestLoop = 48;
    private readonly CompiledPeople compiled;
    private readonly List<VectorStep> steps;
    private readonly StepGuard[]?[] guards;
    private readonly Place?[] places;
    private readonly Stack<int> freeSlots = [];

    public VectorSchedule(CompiledPeople compiled, PersonProgram program, VectorSteps translated, VectorWidth width)
    {
        this.compiled = compiled;
        steps = translated.All;
        guards = StepGuards.Of(translated);
        places = [.. steps.Select(FixedPlace)];
        Lifted = [.. program.Nodes.Where(node => !translated.IsPersonal(node) && !compiled.IsByDraw(node))];
        Shared = [.. steps.Where(step => step.Kind == StepKind.Shared).Select(step => step.Tag)];

        var groups = Group();
        var lastUse = new int[steps.Count];
        foreach (var (index, group) in groups.Index())
        {
            foreach (var operand in group.SelectMany(Needs))
            {
                lastUse[operand] = index;
            }
        }

        Array.ForEach(translated.Kept, kept => lastUse[kept] = groups.Count);
        Passes = [.. groups.Select((group, index) => PassOf(group, index, lastUse, width))];
        Kept = Array.ConvertAll(translated.Kept, SlotOf);
    }

    /// <summary>The nodes that are the same for the whole block, but not in every cycle or block.</summary>
    public int[] Lifted { get; }

    /// <summary>The nodes that the passes read and that everyone shares.</summary>
    public int[] Shared { get; }

    public VectorPass[] Passes { get; }

    /// <summary>The slots of each person's row and credits; none if they all credit one row.</summary>
    public int[] Kept { get; }

    public int Slots { get; private set; } = InUseSlot + 1;

    private static Place? FixedPlace(VectorStep step) =>
        step.Kind switch
        {
            StepKind.Shared => new(Area.Shared, step.Tag),
            StepKind.Column or StepKind.Store => new(Area.People, step.Tag),
            StepKind.InUse => new(Area.Scratch, InUseSlot),
            StepKind.Sum => new(Area.Sums, step.Tag),
            _ => null,
        };

    private int SlotOf(int step) => places[step]!.Value.Index;

    private IEnumerable<int> Needs(int step) =>
        steps[step].StandsAlone
            ? steps[step].Operands.Concat(guards[step]!.Select(guard => guard.Mask))
            : steps[step].Operands;

    /// <summary>Puts steps together in as few loops as those that stand alone allow.</summary>
    private List<int[]> Group()
    {
        int[] needed =
        [
            .. Enumerable.Range(0, steps.Count).Where(step => guards[step] is not null && !steps[step].IsLeaf),
        ];
        var readers = needed
            .SelectMany(step => steps[step].Operands, (step, operand) => (Step: step, Read: steps[operand]))
            .Where(use => use.Read.Kind == StepKind.Column)
            .ToLookup(use => use.Read.Tag, use => use.Step);

        // Loops have even stages, and other passes odd. A store goes straight after the last step that it waits for.
        var order = new (int Stage, int Rank)[steps.Count];
        foreach (var step in needed)
        {
            var isStore = steps[step].Kind == StepKind.Store;
            var latest = Needs(step).Concat(isStore ? readers[steps[step].Tag] : []).Max(earlier => order[earlier]);
            var isNextStage = steps[step].StandsAlone == (latest.Stage % 2 == 0);
            order[step] = (latest.Stage + (isNextStage ? 1 : 0), isStore ? latest.Rank : step);
        }

        return
        [
            .. needed
                .OrderBy(step => order[step])
                .GroupBy(step => order[step].Stage)
                .SelectMany(stage => stage.Chunk(stage.Key % 2 == 0 ? EvenLength(stage.Count()) : 1)),
        ];

        static int EvenLength(int count) => (int)Math.Ceiling(count / Math.Ceiling((double)count / LongestLoop));
    }

    private VectorPass PassOf(int[] group, int index, int[] lastUse, VectorWidth width)
    {
        foreach (var step in group.Where(step => lastUse[step] > index))
        {
            places[step] = new Place(Area.Scratch, freeSlots.TryPop(out var free) ? free : Slots++);
        }

        var pass = steps[group[0]].StandsAlone ? PassOf(group[0], width) : new VectorPass(width.Emit(Loop(group)));
        foreach (var spent in group.SelectMany(Needs).Distinct())
        {
            if (lastUse[spent] == index && !steps[spent].IsLeaf && places[spent] is not null)
            {
                freeSlots.Push(SlotOf(spent));
            }
        }

        return pass;
    }

    private VectorPass PassOf(int index, VectorWidth width)
    {
        var step = steps[index];
        return new VectorPass(null, width.FunctionOf(compiled.Graph[step.Tag]))
        {
            Node = step.Tag,
            Slot = SlotOf(index),
            Operands =
            [
                .. compiled
                    .Graph.OperandsOf(step.Tag)
                    .Zip(step.Operands, (node, operand) => (node, Place: places[operand]!.Value))
                    .Where(operand => operand.Place.Area != Area.Shared),
            ],
            Guards = [.. guards[index]!.Select(guard => guard with { Mask = SlotOf(guard.Mask) })],
        };
    }

    /// <summary>Some steps as a loop's lines, with a line to load each operand that comes from outside it.</summary>
    private List<LoopLine> Loop(int[] group)
    {
        var lines = new List<LoopLine>();
        var lineOf = new Dictionary<int, int>();
        foreach (var index in group)
        {
            var step = steps[index];
            foreach (var operand in step.Operands.Where(operand => lineOf.TryAdd(operand, lines.Count)))
            {
                lines.Add(new LoopLine(null, [], places[operand]));
            }

            lineOf[index] = lines.Count;
            lines.Add(
                new LoopLine(
                    step.Kind == StepKind.Simple ? step.Method : nameof(LaneOperations<>.Copy),
                    Array.ConvertAll(step.Operands, operand => lineOf[operand]),
                    places[index]
                )
            );
        }

        return lines;
    }
}
