using PdSim.Modeling.Expressions;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>
/// One node's work. Operands and result are places in a frame; a step of 1 walks a value that has a lane for each
/// profile.
/// </summary>
internal readonly record struct Instruction(
    NodeKind Kind,
    Operation Operation,
    byte StepA,
    byte StepB,
    byte StepC,
    bool IsWide,
    int Result,
    int A,
    int B,
    int C,
    int Tag
);

/// <param name="Fixed">How many of the first are the same in every draw. Their results lie side by side.</param>
internal sealed record ScheduleLevel(Instruction[] Instructions, int Fixed);

/// <summary>
/// A graph's needed nodes in order, each at the outermost level that what it reads allows: draw, cycle or age.
/// </summary>
internal sealed class EvaluationSchedule
{
    /// <param name="bitOfTrait">Each trait's bit in a profile.</param>
    public EvaluationSchedule(ExpressionGraph graph, IEnumerable<int> roots, int[] bitOfTrait)
    {
        Graph = graph;
        BitOfTrait = bitOfTrait;
        Profiles = 1 << bitOfTrait.Length;
        Offsets = new int[graph.Count];
        Lengths = new int[graph.Count];
        var isNeeded = Needed(graph, roots);
        var isFixed = new bool[graph.Count];
        List<int>[] levels =
        [
            [],
            [],
            [],
        ];
        for (var node = 0; node < graph.Count; node++)
        {
            if (!isNeeded[node])
            {
                continue;
            }

            var dependencies = graph.DependenciesOf(node);
            Lengths[node] = (dependencies & Dependencies.Traits) == 0 ? 1 : Profiles;
            isFixed[node] =
                Lengths[node] == 1
                && graph[node].Kind is not (NodeKind.Parameter or NodeKind.Carried)
                && graph.OperandsOf(node).All(operand => isFixed[operand]);
            levels[
                (dependencies & Dependencies.Age) != 0 ? 2
                : (dependencies & (Dependencies.Cycle | Dependencies.Counters)) != 0 ? 1
                : 0
            ]
                .Add(node);
        }

        ByDraw = Arrange(levels[0], isFixed);
        ByCycle = Arrange(levels[1], isFixed);
        ByAge = Arrange(levels[2], isFixed);
    }

    public ExpressionGraph Graph { get; }

    public int[] BitOfTrait { get; }

    public int Profiles { get; }

    /// <summary>How many numbers a frame holds.</summary>
    public long Size { get; private set; }

    public int[] Offsets { get; }

    /// <summary>1 for a node that reads no trait, and else the number of profiles.</summary>
    public int[] Lengths { get; }

    public ScheduleLevel ByDraw { get; }

    public ScheduleLevel ByCycle { get; }

    public ScheduleLevel ByAge { get; }

    /// <summary>Set where many draws will run it.</summary>
    public FixedValues? FixedValues { get; init; }

    public static bool[] Needed(ExpressionGraph graph, IEnumerable<int> roots)
    {
        var isNeeded = new bool[graph.Count];
        foreach (var root in roots.Append(ExpressionGraph.Zero).Where(root => root >= 0))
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

    private ScheduleLevel Arrange(List<int> nodes, bool[] isFixed)
    {
        int[] ordered = [.. nodes.Where(node => isFixed[node]), .. nodes.Where(node => !isFixed[node])];
        foreach (var node in ordered)
        {
            Offsets[node] = (int)Math.Min(Size, int.MaxValue);
            Size += Lengths[node];
        }

        return new ScheduleLevel(Array.ConvertAll(ordered, InstructionFor), nodes.Count(node => isFixed[node]));
    }

    private Instruction InstructionFor(int index)
    {
        var node = Graph[index];
        int Offset(int operand) => Offsets[Math.Max(operand, ExpressionGraph.Zero)];
        byte Step(int operand) => (byte)(operand >= 0 && Lengths[operand] > 1 ? 1 : 0);

        var tag = node.Kind == NodeKind.Constant ? index : (int)node.Tag;
        return new Instruction(
            node.Kind,
            node.Operation,
            Step(node.A),
            Step(node.B),
            Step(node.C),
            Lengths[index] > 1,
            Offsets[index],
            Offset(node.A),
            Offset(node.B),
            Offset(node.C),
            tag
        );
    }
}
