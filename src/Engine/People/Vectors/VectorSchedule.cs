using PdSim.Engine.Formulas;
using PdSim.Engine.People.Compiling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.People.Vectors;

/// <summary>
/// One pass over a block: a fused loop, a function of whole columns, or a node that is worked out person by person.
/// </summary>
/// <param name="Node">The one node, unless it is a loop.</param>
internal sealed record VectorPass(FusedLoop? Loop, ColumnFunction? Function, int Node, int Slot, LoopOperand[] Operands)
{
    public LoopOperand[] PersonalOperands { get; } = Array.FindAll(Operands, operand => operand.Slot >= 0);
}

/// <summary>
/// A program as passes over the columns of a block, with whatever is the same for everyone lifted out.
/// </summary>
internal sealed class VectorSchedule
{
    // A longer loop runs out of registers, and takes long to compile.
    private const int LongestLoop = 40;
    private readonly ExpressionGraph graph;
    private readonly Dependencies personal;
    private readonly int[] slots;
    private readonly bool[] isNumber;
    private readonly Stack<int> freeSlots = [];

    /// <param name="isOneGroup">Whether everyone in the block has the same age and sex.</param>
    public VectorSchedule(CompiledPeople compiled, PersonProgram program, bool isOneGroup, VectorWidth width)
    {
        graph = compiled.Graph;
        personal = Dependencies.Attributes | (isOneGroup ? Dependencies.None : Dependencies.Age | Dependencies.Sex);
        slots = [.. Enumerable.Repeat(-1, graph.Count)];
        isNumber = new bool[graph.Count];
        Slots = compiled.Columns.Count;
        Lifted = [.. program.Nodes.Where(node => !IsPersonal(node) && !compiled.IsByDraw(node))];
        foreach (var node in program.Nodes)
        {
            isNumber[node] = CannotFail(graph[node]);
            slots[node] = IsPersonal(node) && graph[node].Kind == NodeKind.Column ? (int)graph[node].Tag : -1;
        }

        var groups = Group([.. program.Nodes.Where(node => IsPersonal(node) && graph[node].Kind != NodeKind.Column)]);
        var lastUse = new int[graph.Count];
        foreach (var (index, group) in groups.Index())
        {
            foreach (var operand in group.SelectMany(graph.OperandsOf))
            {
                lastUse[operand] = index;
            }
        }

        foreach (var root in program.Roots)
        {
            lastUse[root] = groups.Count;
        }
        Passes = [.. groups.Select((group, index) => PassOf(group, index, lastUse, width))];
    }

    /// <summary>The nodes that are the same for the whole block, but not in every cycle or block.</summary>
    public int[] Lifted { get; }

    public VectorPass[] Passes { get; }

    /// <summary>How many columns it needs, the people's own included.</summary>
    public int Slots { get; private set; }

    /// <summary>The column that holds one of the program's results; -1 if it is the same for everyone.</summary>
    public int SlotOf(int root) => slots[root];

    private static string NameOf(in GraphNode node) =>
        node.Kind == NodeKind.Apply ? node.Operation.ToString() : node.Kind.ToString();

    private bool IsPersonal(int node) => (graph.DependenciesOf(node) & personal) != 0;

    private bool IsSimple(int node) => LoopEmitter.Has(NameOf(graph[node]));

    private bool AreNumbers(params ReadOnlySpan<int> nodes)
    {
        foreach (var node in nodes)
        {
            if (node >= 0 && !isNumber[node])
            {
                return false;
            }
        }
        return true;
    }

    private bool CannotFail(in GraphNode node) =>
        node switch
        {
            {
                Kind: NodeKind.Constant
                    or NodeKind.Column
                    or NodeKind.Input
                    or NodeKind.Cycle
                    or NodeKind.Below
                    or NodeKind.Uniform
            } => true,
            { Kind: NodeKind.If } or { Kind: NodeKind.Apply, Operation: >= Operation.Equal and <= Operation.Max } =>
                AreNumbers(node.A, node.B, node.C),
            _ => false,
        };

    /// <summary>Puts simple nodes together in as few loops as the other nodes between them allow.</summary>
    private List<int[]> Group(List<int> nodes)
    {
        // Simple nodes have even stages, and the others odd.
        var stages = new int[graph.Count];
        foreach (var node in nodes)
        {
            var latest = graph.OperandsOf(node).Max(operand => stages[operand]);
            stages[node] = latest + (IsSimple(node) == (latest % 2 == 0) ? 0 : 1);
        }

        return
        [
            .. nodes
                .GroupBy(node => stages[node])
                .OrderBy(stage => stage.Key)
                .SelectMany(stage => stage.Chunk(stage.Key % 2 == 0 ? LongestLoop : 1)),
        ];
    }

    private VectorPass PassOf(int[] group, int index, int[] lastUse, VectorWidth width)
    {
        LoopOperand[] OperandsOf(int node) =>
            [.. graph.OperandsOf(node).Select(operand => new LoopOperand(operand, slots[operand]))];
        foreach (var node in group.Where(node => lastUse[node] > index))
        {
            slots[node] = freeSlots.TryPop(out var free) ? free : Slots++;
        }

        var first = group[0];
        var pass = IsSimple(first)
            ? new VectorPass(
                width.Emit([
                    .. group.Select(node => new LoopNode(node, MethodOf(graph[node]), OperandsOf(node), slots[node])),
                ]),
                null,
                -1,
                -1,
                []
            )
            : new VectorPass(null, width.FunctionOf(graph[first]), first, slots[first], OperandsOf(first));
        foreach (var spent in group.SelectMany(graph.OperandsOf).Distinct())
        {
            if (lastUse[spent] == index && slots[spent] >= 0 && graph[spent].Kind != NodeKind.Column)
            {
                freeSlots.Push(slots[spent]);
            }
        }

        return pass;
    }

    private string MethodOf(in GraphNode node)
    {
        var quicker = NameOf(node) + "OfNumbers";
        return AreNumbers(node.A, node.Kind == NodeKind.If ? -1 : node.B) && LoopEmitter.Has(quicker)
            ? quicker
            : NameOf(node);
    }
}
