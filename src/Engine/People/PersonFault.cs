using PdSim.Documents;
using PdSim.Engine.Formulas;
using PdSim.Engine.People.Compiling;
using PdSim.Modeling;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;

namespace PdSim.Engine.People;

/// <summary>A fault that one simulated person has met, told with that person's values.</summary>
/// <param name="evaluator">It has just worked out the program for them.</param>
/// <param name="program">Null for an amount that belongs to nobody.</param>
/// <param name="column">Gives their value in a column as the program began.</param>
internal sealed class PersonFault(
    BoundPeopleModel bound,
    CompiledPeople compiled,
    PersonEvaluator evaluator,
    PersonProgram? program,
    Func<int, double> column
) : FaultReport(compiled.Graph, bound.Parameters)
{
    private const int MostValuesShown = 16;

    protected override string StateName =>
        program is null
            ? ""
            : string.Join(
                ", ",
                Model.States.Axes.Select(
                    (_, axis) => Model.States.NameOf(new(axis, (int)Own(compiled.Columns.OfAxis(axis))))
                )
            );

    // While someone is being made, their columns hold nothing yet.
    private bool IsEntering => Array.IndexOf(compiled.Programs, program) - compiled.FirstEntry is 0 or 2;

    protected override double ValueOf(int node) => evaluator.Values[node];

    protected override bool TryFind(TableLookup lookup, out RowMatch match, out int missedKey, out bool isPastLast) =>
        evaluator.TryFind(lookup, out match, out missedKey, out isPastLast);

    protected override string WordOf(TableLookup lookup, int key)
    {
        var axis = lookup.Column.Table.WordKeys[key].Axis;
        var value = (int)ValueOf(lookup.Words[key]);
        return axis < 0 ? Population.NameOf((Sex)value)
            : value < 0 ? "none"
            : Model.States.NameOf(new(axis, value));
    }

    protected override IEnumerable<string> Whereabouts(int cause)
    {
        var scenario = $"in scenario \"{Resolved.Scenario!.Name}\"";
        var cycle = evaluator.Cycle == 0 ? "at baseline" : $"cycle {evaluator.Cycle}";
        if (program is null)
        {
            return [$"{scenario}, {cycle}"];
        }

        var isBetweenEvents = compiled.HasEvents && program == compiled.Programs[1];
        var years = isBetweenEvents
            ? column(PersonColumns.Now) - bound.Input(CycleInput.EntryTime, 0, evaluator.EntryCycle)
            : bound.Input(CycleInput.SinceEntry, evaluator.Cycle, evaluator.EntryCycle);
        string?[] parts =
        [
            scenario,
            isBetweenEvents ? $"from {Number(column(PersonColumns.Now))} years after the baseline" : cycle,
            $"person {SubSamples.PlaceOf(column(PersonColumns.Label)) + 1}",
            $"age {Number(column(PersonColumns.EntryAge) + years)}",
            Model.Population.Sexes.Count > 1 ? Population.NameOf((Sex)column(PersonColumns.Sex)) : null,
            IsEntering ? "on entry" : $"state \"{StateName}\"",
        ];
        var isRead = EvaluationSchedule.Needed(Graph, [cause]);
        List<string> values =
        [
            .. from variable in Model.Variables
            let own = compiled.Columns.Of(variable)
            where variable.Kind != VariableKind.Axis && double.IsFinite(Own(own))
            orderby isRead[NodeOf(own)] descending
            select $"{Model.NameOf(variable)} = {Number(Own(own))}",
        ];
        var when = IsEntering || isBetweenEvents ? "who has" : "who began the cycle with";
        return
        [
            string.Join(", ", parts.OfType<string>()),
            .. values.Count == 0 ? [] : new[] { $"{when} {PlainText.List(values, MostValuesShown)}" },
        ];
    }

    private int? MadeAs(int own) =>
        IsEntering
            ? program!
                .Outputs.Where(output => output.Column == own)
                .Select(output => (int?)output.Node)
                .FirstOrDefault()
            : null;

    private int NodeOf(int own) =>
        MadeAs(own)
        ?? Array.Find(program!.Nodes, node => Graph[node] is { Kind: NodeKind.Column } leaf && leaf.Tag == own);

    private double Own(int own) => MadeAs(own) is { } node ? ValueOf(node) : column(own);
}
