using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Curves;

/// <summary>
/// Reads a model's curves outside any run, for a woman or man of one age who has no traits and is in the first state of
/// every axis as the first cycle begins.
/// </summary>
/// <param name="attributes">The value of each of their attributes.</param>
internal sealed class CurveReader(
    ParameterValues parameters,
    Clock clock,
    Sex sex,
    double age,
    IReadOnlyList<double> attributes
) : GraphCompiler<Sex>(new ExpressionGraph(), parameters.Resolved)
{
    /// <summary>A curve's cumulative hazard as a function of years. It is NaN where the curve has a fault.</summary>
    public Func<double, double> CumulativeHazard(Definition curve)
    {
        // The person's own age is a constant here, so the frame's age is free to stand for the time.
        var time = Graph.Term(Graph.Leaf(NodeKind.Age, Dependencies.Age));
        var node = CompileCurve(curve.Expression!, curve, sex).Cumulative(time).Node;
        var frame = new EvaluationFrame(new EvaluationSchedule(Graph, [node], []), parameters, clock);
        return years =>
        {
            frame.MoveTo(1, years);
            return frame.At(node, 0);
        };
    }

    protected override object Visible(Sex person, Dependencies dependencies) => this;

    protected override int OfPerson(Definition definition, Sex person) =>
        Graph.Constant(
            definition.Kind switch
            {
                DefinitionKind.Attribute => attributes[definition.Index],
                DefinitionKind.State when definition.Index == 0 => 1,
                _ => 0,
            }
        );

    protected override int OfPerson(Expression expression, Sex person) =>
        Graph.Constant(expression is TimeInState { IsInYears: false } ? 1 : 0);

    protected override int BuiltIn(string name, Sex person) =>
        Graph.Constant(
            name switch
            {
                BuiltInNames.CycleLength => clock.CycleLength,
                BuiltInNames.Year => clock.Year(1),
                BuiltInNames.Age => age,
                BuiltInNames.Female => person == Sex.Female ? 1 : 0,
                BuiltInNames.Male => person == Sex.Male ? 1 : 0,
                _ => 1,
            }
        );

    protected override int LookUp(TableColumn column, Sex person)
    {
        var table = column.Table;
        var rows = table.Parts.GetValueOrDefault(
            LookupTable.PartOf(table.WordKeys, key => key.Axis < 0 ? (int)person : 0)
        );
        int[] keys = [.. table.NumberKeys.Select(key => Compile(key.Name, null, person))];
        return Graph.Add(
            new TableLookup(
                column,
                rows,
                keys,
                column.ExpressionCells.ToDictionary(cell => cell.Key, cell => Compile(cell.Value, null, person))
            )
        );
    }
}
