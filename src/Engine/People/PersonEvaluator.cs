using System.Runtime.CompilerServices;
using PdSim.Engine.Formulas;
using PdSim.Engine.People.Compiling;
using PdSim.Engine.People.Vectors;
using PdSim.Modeling.Lookup;

namespace PdSim.Engine.People;

/// <summary>
/// Works out nodes for one person at a time. It is the plain statement of what the vector code does, and it also gives
/// the values that a whole block shares.
/// </summary>
internal sealed unsafe class PersonEvaluator
{
    private const int WidestVector = 8;
    private readonly BoundPeopleModel bound;
    private readonly ExpressionGraph graph;
    private readonly PersonBlock? block;
    private readonly double[] operands = new double[512];

    public PersonEvaluator(BoundPeopleModel bound, CompiledPeople compiled, PersonBlock? block)
    {
        this.bound = bound;
        this.block = block;
        graph = compiled.Graph;
        Values = new double[graph.Count];
        Evaluate(compiled.ByDraw);
    }

    public double[] Values { get; }

    public int Cycle { get; set; }

    /// <summary>When the block's people entered; 0 for the baseline.</summary>
    public int EntryCycle { get; set; }

    /// <param name="nodes">Each comes after its operands, unless those are known already.</param>
    /// <param name="lane">The person's place in the block.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<int> nodes, int lane = 0)
    {
        var values = Values;
        foreach (var index in nodes)
        {
            ref readonly var node = ref graph[index];
            values[index] =
                node.Kind < NodeKind.Apply
                    ? Leaf(index, lane)
                    : Compute(node, values[node.A], values[Math.Max(node.B, 0)], values[Math.Max(node.C, 0)]);
        }
    }

    public bool TryFind(TableLookup lookup, out RowMatch match, out int missedKey, out bool isPastLast)
    {
        var rows = lookup.Rows ?? lookup.Column.Table.RowsOf(Gather(lookup.Words));
        match = default;
        missedKey = -1;
        isPastLast = false;
        return rows is not null && rows.TryFind(Gather(lookup.Keys), out match, out missedKey, out isPastLast);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Compute(in GraphNode node, double a, double b, double c) =>
        ColumnMath<UsualLanes>.Of(node) is { } function
            ? OfOne(function, a, b)
            : GraphNode.Compute(node.Kind, node.Operation, a, b, c);

    private static double OfOne(ColumnFunction function, double a, double b)
    {
        var lanes = stackalloc double[3 * WidestVector];
        lanes[WidestVector] = a;
        lanes[2 * WidestVector] = b;
        function(lanes, lanes + WidestVector, lanes + (2 * WidestVector), 1);
        return lanes[0];
    }

    private ReadOnlySpan<double> Gather(int[] nodes)
    {
        for (var i = 0; i < nodes.Length; i++)
        {
            operands[i] = Values[nodes[i]];
        }
        return operands.AsSpan(0, nodes.Length);
    }

    private double Leaf(int index, int lane)
    {
        var tag = (int)graph[index].Tag;
        return graph[index].Kind switch
        {
            NodeKind.Lookup => LookUp(graph.Lookups[tag]),
            NodeKind.Call => Call(graph.Calls[tag]),
            NodeKind.Column => block!.At(tag, lane),
            NodeKind.Input => bound.Input((CycleInput)tag, Cycle, EntryCycle),
            NodeKind.Constant => graph.ValueOf(index)!.Value,
            NodeKind.Parameter => bound.Parameters.Slots[tag],
            NodeKind.CycleLength => bound.Clock.CycleLength,
            NodeKind.Cycle => Cycle,
            _ => bound.Clock.Year(Cycle),
        };
    }

    private double Call(FunctionCall call)
    {
        var given = Gather(call.Operands);
        return given.Contains(double.NaN) ? double.NaN : call.Function(given);
    }

    private double LookUp(TableLookup lookup)
    {
        double Cell(int row) =>
            lookup.Cells.Count > 0 && lookup.Cells.TryGetValue(row, out var node)
                ? Values[node]
                : lookup.Column.Numbers[row];
        if (!TryFind(lookup, out var match, out _, out _))
        {
            return double.NaN;
        }

        var first = Cell(match.Row);
        return match.Share == 0 ? first : first + ((Cell(match.NextRow) - first) * match.Share);
    }
}
