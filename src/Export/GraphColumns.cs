using PdSim.Engine.Formulas;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Export;

/// <summary>The columns that say who a row is about.</summary>
internal sealed record PersonFormulas(SheetFormula Cycle, SheetFormula Year, SheetFormula Age, SheetFormula[] Traits)
{
    /// <summary>The cumulative hazards of a partition, as the cycle before left them.</summary>
    public SheetFormula[] Carried { get; init; } = [];
}

/// <summary>
/// Writes a compiled model's expression graph as formulas. What the model names, and what a sheet asks for, gets a
/// labelled column or cell.
/// </summary>
internal sealed class GraphColumns
{
    private const int LongestInline = 200;

    private readonly SharedCells workings;
    private readonly ScenarioSettings scenario;
    private readonly FormulaGrid grid;
    private readonly ExpressionGraph graph;
    private readonly string owner;
    private readonly SheetFormula[] formulas;
    private readonly Dictionary<string, SheetFormula> kept = [];

    public GraphColumns(
        SharedCells workings,
        ScenarioSettings scenario,
        Sex sex,
        FormulaGrid grid,
        ExpressionGraph graph,
        PersonFormulas who,
        IEnumerable<(int Node, string Label)> wanted
    )
    {
        this.workings = workings;
        this.scenario = scenario;
        this.grid = grid;
        this.graph = graph;
        owner = $"{scenario.Resolved.Scenario!.Name}, {Population.NameOf(sex)}";
        formulas = new SheetFormula[graph.Count];
        var labels = wanted.Where(value => value.Node >= 0).DistinctBy(value => value.Node).ToDictionary();
        var isNeeded = EvaluationSchedule.Needed(graph, labels.Keys);
        foreach (var node in Enumerable.Range(0, graph.Count).Where(node => isNeeded[node]))
        {
            var formula = Translate(node, who);
            var label = NameOf(node)
                ?? labels.GetValueOrDefault(node)
                ?? (formula.Text.Length > LongestInline ? "working" : null);
            formulas[node] = label is null ? formula : Keep(node, label, formula);
        }
    }

    /// <summary>The columns that hold the cumulative hazard of a move's curve.</summary>
    public List<(Expression Curve, SheetFormula Column)> CumulativeHazards { get; } = [];

    public SheetFormula this[int node] => formulas[node];

    public static string Describe(PersonState state, Model model) =>
        state.Describe(model.States) + state.DescribeCounters(model.States);

    private string? NameOf(int node) =>
        !graph.Names!.TryGetValue(node, out var named) ? null
        : (scenario.Resolved.DependenciesOf(named.Definition) & (Dependencies.States | Dependencies.Counters)) == 0
            ? named.Definition.Name
        : $"{named.Definition.Name} in {Describe(named.State, scenario.Model)}";

    private SheetFormula Keep(int node, string label, SheetFormula formula)
    {
        if (formula.Binding == Precedence.Atom || graph.ValueOf(node) is not null)
        {
            return formula;
        }

        if ((graph.DependenciesOf(node) & (Dependencies.Cycle | Dependencies.Age | Dependencies.Traits)) == 0)
        {
            return workings.Keep(owner, label, formula);
        }

        if (!kept.TryGetValue(formula.Text, out var column))
        {
            column = grid.Add(GridSection.Values, label, formula);
            kept[formula.Text] = column;
        }

        return column;
    }

    private SheetFormula Translate(int index, PersonFormulas who)
    {
        var node = graph[index];
        var a = node.A < 0 ? SheetFormula.Zero : formulas[node.A];
        var b = node.B < 0 ? SheetFormula.Zero : formulas[node.B];
        return node.Kind switch
        {
            NodeKind.Constant => SheetFormula.Of(graph.ValueOf(index)!.Value),
            NodeKind.Parameter => workings.Parameters[scenario.Resolved, scenario.Resolved.Constants[(int)node.Tag]],
            NodeKind.CycleLength => scenario.CycleLength,
            NodeKind.Cycle => who.Cycle,
            NodeKind.Year => who.Year,
            NodeKind.Age => who.Age,
            NodeKind.Trait => who.Traits[node.Tag],
            NodeKind.Carried => who.Carried[node.Tag],
            NodeKind.Lookup => LookUp(index, graph.Lookups[(int)node.Tag]),
            NodeKind.Apply when node.Operation == Operation.NormalTail => TailFormulas.Normal(
                Keep(node.A, "z of a curve", a)
            ),
            NodeKind.Apply when node.Operation is Operation.GammaAbove or Operation.GammaBelow => GammaTail(node, a, b),
            NodeKind.Apply => SheetFormula.Apply(node.Operation, a, b),
            NodeKind.If => SheetFormula.If(a, b, formulas[node.C]),
            NodeKind.Weigh => SheetFormula.Weigh(a, b),
            NodeKind.Leaving => SheetFormula.Leaving(a),
            NodeKind.RateShare => Share(a, Keep(node.B, "sum of the competing rates", b)),
            NodeKind.EventTime => EventTime(Keep(node.A, "hazard over the cycle", a)),
            NodeKind.Remainder => SheetFormula.One - a,
            NodeKind.AddRates => a + b,
            NodeKind.Rise => Rise(node, a, b),
            NodeKind.Never => SheetFormula.If(a, SheetFormula.Missing, SheetFormula.Zero),

            // The grid checks bounds, which keeps them out of every formula.
            NodeKind.Probability or NodeKind.NotNegative or NodeKind.Finite or NodeKind.Positive => a,
            _ => throw SheetFormula.Unsupported(node.Kind),
        };
    }

    private SheetFormula Rise(GraphNode node, SheetFormula later, SheetFormula earlier)
    {
        var atEnd = Keep(node.A, "cumulative hazard at the end", later);
        if (kept.ContainsValue(atEnd))
        {
            // The node's rule tells where its curve is written.
            var rule = graph.Rules[(int)node.Tag](0, _ => 0, "");
            var curves = scenario.Model.Moves.Select(move => move.Hazard?.Curve).OfType<Expression>();
            CumulativeHazards.Add(
                (curves.First(curve => curve.Location == new SourceLocation(rule.File!, rule.Line, rule.Column)), atEnd)
            );
        }

        return SheetFormula.Rise(atEnd, Keep(node.B, "cumulative hazard at the start", earlier));
    }

    private SheetFormula GammaTail(GraphNode node, SheetFormula a, SheetFormula b)
    {
        var logX = Keep(node.A, "ln x of a gamma curve", a);
        var x = Keep(node.A, "x of a gamma curve", TailFormulas.FromLog(logX));
        var shape = Keep(node.B, "shape of a gamma curve", b);
        return node.Operation == Operation.GammaAbove
            ? TailFormulas.GammaAbove(logX, x, shape)
            : TailFormulas.GammaBelow(logX, x, shape);
    }

    private SheetFormula LookUp(int node, TableLookup lookup) =>
        workings.SheetOf(lookup.Column).LookUp(lookup, graph, formulas, (label, formula) => Keep(node, label, formula));

    private static SheetFormula Share(SheetFormula rate, SheetFormula total) =>
        SheetFormula.If(total, rate / total, SheetFormula.Zero) with
        {
            CanFail = rate.CanFail || total.CanFail,
        };

    // A series for a small hazard, where the difference would lose its digits.
    private static SheetFormula EventTime(SheetFormula hazard) =>
        SheetFormula.If(
            SheetFormula.Compare(hazard, "<", SheetFormula.Of(0.01)),
            SheetFormula.Of(0.5)
                - (hazard / SheetFormula.Of(12))
                + (SheetFormula.Apply(Operation.Power, hazard, SheetFormula.Of(3)) / SheetFormula.Of(720)),
            (SheetFormula.One / hazard) - (SheetFormula.Call("EXP", -hazard) / SheetFormula.Leaving(hazard))
        );
}
