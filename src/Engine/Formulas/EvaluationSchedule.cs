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
)
{
    /// <summary>Whether it makes one number from others in the frame.</summary>
    public bool IsArithmetic => !IsWide && Kind >= NodeKind.Apply;
}

/// <param name="Fixed">Those that are the same in every draw.</param>
/// <param name="Kept">Where in a frame those of their results lie that anything else reads.</param>
/// <param name="Varying">The rest, which come after them.</param>
internal sealed record ScheduleLevel(Instruction[] Fixed, (int Start, int Length) Kept, Routine Varying)
{
    public bool IsEmpty => Fixed.Length + Varying.Instructions.Length == 0;
}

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
        int[] wanted = [.. roots.Where(root => root >= 0)];
        var isNeeded = Needed(graph, wanted);
        var isFixed = new bool[graph.Count];
        var isReadElsewhere = new bool[graph.Count];
        Array.ForEach(wanted, root => isReadElsewhere[root] = true);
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
            levels[LevelOf(node)].Add(node);
            foreach (var operand in graph.OperandsOf(node))
            {
                isReadElsewhere[operand] |= !isFixed[node] || LevelOf(operand) != LevelOf(node);
            }
        }

        ByDraw = Arrange(levels[0], isFixed, isReadElsewhere);
        ByCycle = Arrange(levels[1], isFixed, isReadElsewhere);
        ByAge = Arrange(levels[2], isFixed, isReadElsewhere);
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

    private int LevelOf(int node) =>
        (Graph.DependenciesOf(node) & Dependencies.Age) != 0 ? 2
        : (Graph.DependenciesOf(node) & (Dependencies.Cycle | Dependencies.Counters)) != 0 ? 1
        : 0;

    private ScheduleLevel Arrange(List<int> nodes, bool[] isFixed, bool[] isReadElsewhere)
    {
        var fixedNodes = nodes.FindAll(node => isFixed[node]);
        var kept = fixedNodes.FindAll(node => isReadElsewhere[node]);
        var start = (int)Math.Min(Size, int.MaxValue);
        foreach (var node in kept.Concat(nodes.Where(node => !(isFixed[node] && isReadElsewhere[node]))))
        {
            Offsets[node] = (int)Math.Min(Size, int.MaxValue);
            Size += Lengths[node];
        }

        return new ScheduleLevel(
            InstructionsFor(fixedNodes),
            (start, kept.Count),
            new Routine(InstructionsFor(nodes.FindAll(node => !isFixed[node])))
        );
    }

    private Instruction[] InstructionsFor(List<int> nodes) => Array.ConvertAll(nodes.ToArray(), InstructionFor);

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
