using PdSim.Engine.Formulas;
using PdSim.Engine.People.Compiling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Scenarios;
using Lanes = PdSim.Engine.People.Vectors.LaneOperations<PdSim.Engine.People.Vectors.UsualLanes>;

namespace PdSim.Engine.People.Vectors;

/// <summary>Turns a program's nodes into steps on vectors.</summary>
/// <remarks>
/// A condition is a mask, with a second mask of its faults if it can have any. A mask's bits are all set, which is also
/// a NaN, so a fault passes into a number by an or.
/// </remarks>
internal sealed class VectorSteps
{
    public const int InUse = 0;
    private const int None = -1;
    private readonly ExpressionGraph graph;
    private readonly Dependencies personal;
    private readonly Dictionary<(StepKind, int, string, string), int> known = [];
    private readonly Dictionary<int, int> numbers = [];
    private readonly Dictionary<int, (int Mask, int Faults)> conditions = [];

    // The nodes that need no test for a fault. One that is watched stops the run anyway.
    private readonly HashSet<int> sound = [];

    /// <param name="isOneGroup">Whether everyone in the block has the same age and sex.</param>
    /// <param name="isWary">Whether a value that everyone shares may be a fault.</param>
    public VectorSteps(CompiledPeople compiled, PersonProgram program, bool isOneGroup, bool isWary)
    {
        graph = compiled.Graph;
        personal = Dependencies.Attributes | (isOneGroup ? Dependencies.None : Dependencies.Age | Dependencies.Sex);
        Add(StepKind.InUse, 0);
        var rowIsShared = !IsPersonal(program.Row);
        var summed = program.Summed.Index().ToDictionary(sum => sum.Item, sum => sum.Index);
        var watched = program.Watched.ToHashSet();
        var faults = None;
        foreach (var node in program.Nodes)
        {
            if (IsPersonal(node))
            {
                Translate(node);
            }
            else if (!isWary || graph[node].Kind == NodeKind.Constant)
            {
                sound.Add(node);
            }

            if (watched.Contains(node))
            {
                // This makes it one of the shared steps, which are looked at before a run that is not wary.
                _ = IsPersonal(node) ? None : Number(node);
                faults = Either(faults, FaultsOf(node));
                sound.Add(node);
            }

            if (rowIsShared && summed.TryGetValue(node, out var sum))
            {
                Add(StepKind.Sum, sum, Simple(nameof(Lanes.Both), InUse, Number(node)));
            }
        }

        if (faults != None)
        {
            Add(StepKind.Sum, program.Summed.Length, Simple(nameof(Lanes.Both), InUse, faults));
        }

        Kept = rowIsShared ? [] : [.. program.Summed.Prepend(program.Row).Select(Own)];
        foreach (var (column, node) in program.Outputs)
        {
            Add(StepKind.Store, column, Own(node));
        }
    }

    /// <summary>Each comes after its operands.</summary>
    public List<VectorStep> All { get; } = [];

    /// <summary>Where people credit different rows: the row, and then each value that is summed.</summary>
    public int[] Kept { get; }

    public bool IsPersonal(int node) => (graph.DependenciesOf(node) & personal) != 0;

    private void Translate(int index)
    {
        var node = graph[index];
        if (ConditionOf(node) is { } condition)
        {
            conditions[index] = condition;
            return;
        }

        numbers[index] = NumberOf(index);
        var passesOn =
            node is { Kind: NodeKind.If } or { Kind: NodeKind.Apply, Operation: Operation.Min or Operation.Max };
        if (node.Kind is NodeKind.Column or NodeKind.Uniform || (passesOn && graph.OperandsOf(index).All(IsSound)))
        {
            sound.Add(index);
        }
    }

    private (int Mask, int Faults)? ConditionOf(GraphNode node)
    {
        (int, int) Compare(string method, int a, int b) =>
            (Simple(method, Number(a), Number(b)), Either(FaultsOf(a), FaultsOf(b)));

        // The second operand's faults count only where the first leaves the answer open.
        (int, int) Join(string method, string whereOpen) =>
            (
                Simple(method, Mask(node.A), Mask(node.B)),
                Either(
                    FaultsOf(node.A),
                    FaultsOf(node.B) is var later and not None ? Simple(whereOpen, Mask(node.A), later) : None
                )
            );

        return (node.Kind, node.Operation) switch
        {
            (NodeKind.Below, _) => (Simple(nameof(Lanes.IsLess), Number(node.A), Number(node.B)), None),
            (not NodeKind.Apply, _) => null,
            (_, Operation.Equal) => Compare(nameof(Lanes.IsEqual), node.A, node.B),
            (_, Operation.NotEqual) => Compare(nameof(Lanes.IsUnequal), node.A, node.B),
            (_, Operation.Less) => Compare(nameof(Lanes.IsLess), node.A, node.B),
            (_, Operation.Greater) => Compare(nameof(Lanes.IsLess), node.B, node.A),
            (_, Operation.LessOrEqual) => Compare(nameof(Lanes.IsLessOrEqual), node.A, node.B),
            (_, Operation.GreaterOrEqual) => Compare(nameof(Lanes.IsLessOrEqual), node.B, node.A),
            (_, Operation.And) => Join(nameof(Lanes.Both), nameof(Lanes.Both)),
            (_, Operation.Or) => Join(nameof(Lanes.Either), nameof(Lanes.Unless)),
            (_, Operation.Not) => (Simple(nameof(Lanes.Opposite), Mask(node.A)), FaultsOf(node.A)),
            _ => null,
        };
    }

    private int NumberOf(int index)
    {
        var node = graph[index];
        var name = node.Kind == NodeKind.Apply ? node.Operation.ToString() : node.Kind.ToString();
        return node switch
        {
            { Kind: NodeKind.Column } => Add(StepKind.Column, (int)node.Tag),
            { Kind: NodeKind.If } => Choose(node.A, node.B, node.C),
            { Kind: NodeKind.Weigh } when conditions.ContainsKey(node.A) => Choose(
                node.A,
                node.B,
                ExpressionGraph.Zero
            ),
            { Kind: NodeKind.Apply, Operation: Operation.Min or Operation.Max } => IsSound(node.B)
                ? Simple(name, Number(node.B), Number(node.A))
                : Either(Simple(name, Number(node.A), Number(node.B)), FaultsOf(node.A)),
            _ when typeof(Lanes).GetMethod(name) is not null => Simple(
                name,
                [.. graph.OperandsOf(index).Select(Number)]
            ),
            { Kind: NodeKind.Apply, Operation: Operation.ToProbability, B: ExpressionGraph.One } => Add(
                StepKind.Function,
                index,
                InMemory(node.A)
            ),
            _ when ColumnMath<UsualLanes>.Of(node) is not null => Add(
                StepKind.Function,
                index,
                [.. graph.OperandsOf(index).Select(InMemory)]
            ),
            _ => Add(StepKind.OneByOne, index, [.. graph.OperandsOf(index).Select(Number)]),
        };
    }

    private int Choose(int condition, int then, int otherwise) =>
        Either(
            otherwise == ExpressionGraph.Zero ? Simple(nameof(Lanes.Both), Mask(condition), Number(then))
                : then == ExpressionGraph.Zero ? Simple(nameof(Lanes.Unless), Mask(condition), Number(otherwise))
                : Simple(nameof(Lanes.Choose), Mask(condition), Number(then), Number(otherwise)),
            FaultsOf(condition)
        );

    private int Number(int node) =>
        numbers.TryGetValue(node, out var number) ? number
        : conditions.TryGetValue(node, out var condition)
            ? Either(Simple(nameof(Lanes.OneWhere), condition.Mask), FaultsOf(node))
        : Add(StepKind.Shared, node);

    private int Mask(int node) =>
        conditions.TryGetValue(node, out var condition) ? condition.Mask : Simple(nameof(Lanes.IsTrue), Number(node));

    private bool IsSound(int node) =>
        sound.Contains(node) || (conditions.TryGetValue(node, out var condition) && condition.Faults == None);

    private int FaultsOf(int node) =>
        IsSound(node) ? None
        : conditions.TryGetValue(node, out var condition) ? condition.Faults
        : Simple(nameof(Lanes.IsFault), Number(node));

    /// <summary>A node's value for each person, even if they all share it.</summary>
    private int InMemory(int node) => IsPersonal(node) ? Number(node) : Own(node);

    /// <summary>The same, in a place that storing to the people's columns does not change.</summary>
    private int Own(int node) => All[Number(node)].IsLeaf ? Simple(nameof(Lanes.Copy), Number(node)) : Number(node);

    private int Either(int a, int b) =>
        a == None || a == b ? b
        : b == None ? a
        : Simple(nameof(Lanes.Either), a, b);

    private int Simple(string method, params int[] operands) => Add(new(StepKind.Simple, 0, operands, method));

    private int Add(StepKind kind, int tag, params int[] operands) => Add(new(kind, tag, operands));

    private int Add(VectorStep step)
    {
        var key = (step.Kind, step.Tag, step.Method, string.Join(',', step.Operands));
        if (known.TryAdd(key, All.Count))
        {
            All.Add(step);
        }
        return known[key];
    }
}
