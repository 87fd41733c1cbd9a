using PdSim.Engine;
using PdSim.Modeling;

namespace PdSim.Reports.Export;

/// <summary>The columns that say who a row is about.</summary>
internal sealed record Who(Formula Cycle, Formula Year, Formula Age, Formula[] Traits);

/// <summary>Writes a plan's graph as formulas. What the model names, and what a sheet asks for, gets a labelled column or cell.</summary>
internal sealed class GraphColumns
{
    private const int LongestInline = 200;

    private readonly Workings workings;
    private readonly ScenarioSettings scenario;
    private readonly Grid grid;
    private readonly Graph graph;
    private readonly string owner;
    private readonly Formula[] formulas;
    private readonly Dictionary<string, Formula> kept = [];

    public GraphColumns(Workings workings, ScenarioSettings scenario, Sex sex, Grid grid, Graph graph, Who who, IEnumerable<(int Node, string Label)> wanted)
    {
        (this.workings, this.scenario, this.grid, this.graph) = (workings, scenario, grid, graph);
        (owner, formulas) = ($"{scenario.Variant.Scenario!.Name}, {Population.NameOf(sex)}", new Formula[graph.Count]);
        var labels = wanted.Where(value => value.Node >= 0).DistinctBy(value => value.Node).ToDictionary();
        var isNeeded = Schedule.Needed(graph, labels.Keys);
        foreach (var node in Enumerable.Range(0, graph.Count).Where(node => isNeeded[node]))
        {
            var formula = Translate(node, who);
            var label = NameOf(node) ?? labels.GetValueOrDefault(node) ?? (formula.Text.Length > LongestInline ? "working" : null);
            formulas[node] = label is null ? formula : Keep(node, label, formula);
        }
    }

    public Formula this[int node] => formulas[node];

    public static string Describe(PersonState state, Model model) => state.Describe(model.States) + state.DescribeCounters(model.States);

    private string? NameOf(int node) => !graph.Names!.TryGetValue(node, out var named) ? null
        : (scenario.Variant.ReadsOf(named.Definition) & (Reads.States | Reads.Counters)) == 0 ? named.Definition.Name
        : $"{named.Definition.Name} in {Describe(named.State, scenario.Model)}";

    private Formula Keep(int node, string label, Formula formula) =>
        formula.Binding == Binding.Atom || graph.ValueOf(node) is not null ? formula
        : (graph.ReadsOf(node) & (Reads.Cycle | Reads.Age | Reads.Traits)) == 0 ? workings.Keep(owner, label, formula)
        : kept.GetValueOrDefault(formula.Text) ?? (kept[formula.Text] = grid.Add(Band.Values, label, formula));

    private Formula Translate(int index, Who who)
    {
        var node = graph[index];
        var (a, b) = (node.A < 0 ? Formula.Zero : formulas[node.A], node.B < 0 ? Formula.Zero : formulas[node.B]);
        return node.Kind switch
        {
            NodeKind.Constant => Formula.Of(graph.ValueOf(index)!.Value),
            NodeKind.Parameter => workings.Parameters[scenario.Variant, scenario.Variant.Constants[(int)node.Tag]],
            NodeKind.CycleLength => scenario.CycleLength,
            NodeKind.Cycle => who.Cycle,
            NodeKind.Year => who.Year,
            NodeKind.Age => who.Age,
            NodeKind.Trait => who.Traits[node.Tag],
            NodeKind.Lookup => LookUp(index, graph.Lookups[(int)node.Tag]),
            NodeKind.Apply => Formula.Apply(node.Operation, a, b),
            NodeKind.If => Formula.If(a, b, formulas[node.C]),
            NodeKind.Weigh => Formula.Weigh(a, b),
            NodeKind.Leaving => Formula.Leaving(a),
            NodeKind.RateShare => Share(a, Keep(node.B, "sum of the competing rates", b)),
            NodeKind.EventTime => EventTime(Keep(node.A, "hazard over the cycle", a)),
            NodeKind.Remainder => Formula.One - a,
            NodeKind.AddRates => a + b,
            NodeKind.Never => Formula.If(a, Formula.Missing, Formula.Zero),

            // The grid checks bounds, which keeps them out of every formula.
            NodeKind.Probability or NodeKind.NotNegative or NodeKind.Finite => a,
            _ => throw new ArgumentOutOfRangeException(nameof(index)),
        };
    }

    private Formula LookUp(int node, Lookup lookup) => workings.SheetOf(lookup.Column.Table).LookUp(lookup, graph, formulas, (label, formula) => Keep(node, label, formula));

    private static Formula Share(Formula rate, Formula total) => Formula.If(total, rate / total, Formula.Zero) with { CanFail = rate.CanFail || total.CanFail };

    // A series for a small hazard, where the difference would lose its digits.
    private static Formula EventTime(Formula hazard) => Formula.If(
        Formula.Compare(hazard, "<", Formula.Of(0.01)),
        Formula.Of(0.5) - (hazard / Formula.Of(12)) + (Formula.Apply(Operation.Power, hazard, Formula.Of(3)) / Formula.Of(720)),
        (Formula.One / hazard) - (Formula.Call("EXP", -hazard) / Formula.Leaving(hazard)));
}
