namespace PdSim.Engine;

/// <summary>One node's work. Operands and result are places in a frame; a step of 1 walks a value that has a lane for each profile.</summary>
internal readonly record struct Instruction(NodeKind Kind, Operation Operation, byte StepA, byte StepB, byte StepC, bool IsWide, int Result, int A, int B, int C, int Tag);

/// <summary>A graph's needed nodes in order, each at the outermost level that what it reads allows: draw, cycle or age.</summary>
internal sealed class Schedule
{
    /// <param name="bitOfTrait">Each trait's bit in a profile.</param>
    public Schedule(Graph graph, IEnumerable<int> roots, int[] bitOfTrait)
    {
        (Graph, BitOfTrait, Profiles) = (graph, bitOfTrait, 1 << bitOfTrait.Length);
        (Offsets, Lengths) = (new int[graph.Count], new int[graph.Count]);
        var isNeeded = Needed(graph, roots);
        List<Instruction> byDraw = [], byCycle = [], byAge = [];
        for (var node = 0; node < graph.Count; node++)
        {
            if (!isNeeded[node])
            {
                continue;
            }

            var reads = graph.ReadsOf(node);
            Offsets[node] = (int)Math.Min(Size, int.MaxValue);
            Size += Lengths[node] = (reads & Reads.Traits) == 0 ? 1 : Profiles;
            ((reads & Reads.Age) != 0 ? byAge : (reads & Reads.Cycle) != 0 ? byCycle : byDraw).Add(InstructionFor(node));
        }

        (ByDraw, ByCycle, ByAge) = ([.. byDraw], [.. byCycle], [.. byAge]);
    }

    public Graph Graph { get; }

    public int[] BitOfTrait { get; }

    public int Profiles { get; }

    /// <summary>How many numbers a frame holds.</summary>
    public long Size { get; }

    public int[] Offsets { get; }

    /// <summary>1 for a node that reads no trait, and else the number of profiles.</summary>
    public int[] Lengths { get; }

    public Instruction[] ByDraw { get; }

    public Instruction[] ByCycle { get; }

    public Instruction[] ByAge { get; }

    public static bool[] Needed(Graph graph, IEnumerable<int> roots)
    {
        var isNeeded = new bool[graph.Count];
        foreach (var root in roots.Append(Graph.Zero).Where(root => root >= 0))
        {
            isNeeded[root] = true;
        }

        for (var node = graph.Count - 1; node >= 0; node--)
        {
            foreach (var operand in isNeeded[node] ? graph.OperandsOf(node) : [])
            {
                isNeeded[operand] = true;
            }
        }

        return isNeeded;
    }

    private Instruction InstructionFor(int index)
    {
        var node = Graph[index];
        int Offset(int operand) => Offsets[Math.Max(operand, Graph.Zero)];
        byte Step(int operand) => (byte)(operand >= 0 && Lengths[operand] > 1 ? 1 : 0);

        var tag = node.Kind == NodeKind.Constant ? index : (int)node.Tag;
        return new Instruction(node.Kind, node.Operation, Step(node.A), Step(node.B), Step(node.C), Lengths[index] > 1, Offsets[index], Offset(node.A), Offset(node.B), Offset(node.C), tag);
    }
}
