using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>Traces a fault that someone has met back to the value that caused it, and says what is wrong.</summary>
internal abstract class FaultReport(ExpressionGraph graph, ParameterValues parameters)
{
    private const int MostValuesShown = 12;

    protected ExpressionGraph Graph => graph;

    protected ResolvedScenario Resolved => parameters.Resolved;

    protected Model Model => Resolved.Model;

    protected abstract string StateName { get; }

    public static string Number(double value) =>
        double.IsInfinity(value) ? (value > 0 ? "infinite" : "minus infinity")
        : Math.Abs(value - 1) < 1e-5 ? value.ToString("G14")
        : value.ToString("G8");

    public InputException Explain(int faulty)
    {
        var cause = faulty;
        while (FaultyOperand(cause) is var operand and >= 0)
        {
            cause = operand;
        }

        var problem = Describe(cause);
        return new InputException(
            problem with
            {
                Details =
                [
                    .. problem.Details.SkipLast(1),
                    .. Whereabouts(cause),
                    .. ParameterValues(cause),
                    .. problem.Details.TakeLast(1),
                ],
            }
        );
    }

    protected abstract double ValueOf(int node);

    protected abstract bool TryFind(TableLookup lookup, out RowMatch match, out int missedKey, out bool isPastLast);

    /// <summary>The person's sex, or their state on an axis.</summary>
    protected abstract string WordOf(TableLookup lookup, int key);

    /// <summary>Lines that say who met the fault, and when.</summary>
    protected abstract IEnumerable<string> Whereabouts(int cause);

    private int FaultyOperand(int index)
    {
        var node = Graph[index];
        var operands = node.Kind switch
        {
            NodeKind.If => [node.A, ValueOf(node.A) != 0 ? node.B : node.C],
            NodeKind.Lookup => OperandsInUse(Graph.Lookups[(int)node.Tag]),
            _ => Graph.OperandsOf(index),
        };
        return operands.FirstOrDefault(operand => double.IsNaN(ValueOf(operand)), -1);
    }

    private IEnumerable<int> OperandsInUse(TableLookup lookup) =>
        !TryFind(lookup, out var match, out _, out _)
            ? lookup.Keys
            : (match.Share == 0 ? new[] { match.Row } : [match.Row, match.NextRow])
                .Where(lookup.Cells.ContainsKey)
                .Select(row => lookup.Cells[row]);

    private Problem Describe(int index)
    {
        const string Guard = "Guard it with if(condition, a, b), which evaluates only what it needs.";
        var node = Graph[index];
        switch (node.Kind)
        {
            case NodeKind.Lookup:
                return MissingRow(Graph.Lookups[(int)node.Tag]);
            case NodeKind.Parameter:
                var parameter = Resolved.Constants[(int)node.Tag];
                return parameter.Location.Problem(
                    $"the parameter \"{parameter.Name}\" is not a number",
                    "Look for 0 / 0, or the logarithm or root of a negative number, in it and in the "
                        + "parameters that it uses."
                );
            case NodeKind.Call:
                return Model.Location.Problem("a curve or a random call has no value here", "Look at its arguments.");
            case var _ when node.HasRule:
                return Graph.Rules[(int)node.Tag](ValueOf(node.A), ValueOf, $"\"{StateName}\"");
        }

        var a = Number(ValueOf(node.A));
        var b = node.B < 0 ? "" : Number(ValueOf(node.B));
        var (working, advice) = node.Operation switch
        {
            Operation.Add => ($"{a} + {b}", Guard),
            Operation.Subtract => ($"{a} - {b}", Guard),
            Operation.Multiply => ($"{a} * {b}", Guard),
            Operation.Divide => ($"{a} / {b}", Guard),
            Operation.Power => ($"({a}) ^ {b}", Guard),
            Operation.ToRate => (
                $"to_rate({a}, {b})",
                "A probability cannot be above 1; if it is a percentage, divide it by 100."
            ),
            Operation.ToProbability => ($"to_probability({a}, {b})", Guard),
            Operation.GammaCdf => ($"gamma_cdf({a}, {b})", "The shape must be above 0."),
            var other => ($"{other.ToString().ToLowerInvariant()}({a}{(b == "" ? "" : ", ")}{b})", Guard),
        };
        return Graph.Locations.GetValueOrDefault(index, Model.Location).Problem($"{working} is not a number", advice);
    }

    private Problem MissingRow(TableLookup lookup)
    {
        var table = lookup.Column.Table;
        if (TryFind(lookup, out _, out var missed, out var isPastLast))
        {
            return table.Location.Problem(
                $"the table \"{table.Name}\" cannot be interpolated from an infinite cell",
                "Give both rows finite values."
            );
        }

        var keys = table
            .WordKeys.Select((key, index) => $"{key.Name} {WordOf(lookup, index)}")
            .Concat(table.NumberKeys.Zip(lookup.Keys, (key, node) => $"{key.Name.Word} {Number(ValueOf(node))}"));
        return table.Location.Problem(
            $"the table \"{table.Name}\" has no row for {string.Join(", ", keys)}",
            table.LeftOut is { } leftOut ? $"{leftOut} Fill in the row, or recode its mark as a value."
                : isPastLast
                    ? "Add the rows, or use the last one from there on with hold_last: "
                        + $"[{table.NumberKeys[missed].Name.Word}]."
                : "Add the row, or use the table only under a condition that it covers."
        );
    }

    private IEnumerable<string> ParameterValues(int cause)
    {
        var isNeeded = EvaluationSchedule.Needed(Graph, [cause]);
        var direct = Enumerable
            .Range(0, Graph.Count)
            .Where(node => isNeeded[node] && Graph[node].Kind == NodeKind.Parameter)
            .Select(node => Resolved.Constants[(int)Graph[node].Tag])
            .ToList();
        var beneath = Resolved
            .Needs(direct.Select(parameter => new Name(parameter.Location, parameter.Name)))
            .Where(parameter => Resolved.SlotOf(parameter) >= 0)
            .OrderBy(Resolved.SlotOf);
        var shown = direct
            .Concat(beneath)
            .Distinct()
            .OrderBy(parameter => parameter.Distribution is null && !parameter.IsHeld)
            .Select(parameter =>
                $"{parameter.Name} = "
                + Number(parameters.Of(parameter)!.Value)
                + (Resolved.Find(parameter.Name, null) == parameter ? "" : " before its override")
            )
            .ToList();
        return shown.Count == 0 ? [] : [$"where {PlainText.List(shown, MostValuesShown)}"];
    }
}
