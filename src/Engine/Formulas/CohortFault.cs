using PdSim.Modeling;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>A fault that people of one cohort, profile of traits and state have met.</summary>
/// <param name="state">Null where the value reads no state.</param>
/// <param name="knowsAge">False if people of different ages share the frame.</param>
internal sealed class CohortFault(EvaluationFrame frame, int profile, Sex sex, PersonState? state, bool knowsAge)
    : FaultReport(frame.WithEveryStep().Schedule.Graph, frame.Parameters)
{
    protected override string StateName => state?.Describe(Model.States) ?? "";

    protected override double ValueOf(int node) => frame.At(node, profile);

    protected override bool TryFind(TableLookup lookup, out RowMatch match, out int missedKey, out bool isPastLast) =>
        frame.TryFind(lookup, profile, out match, out missedKey, out isPastLast);

    protected override string WordOf(TableLookup lookup, int key)
    {
        var axis = lookup.Column.Table.WordKeys[key].Axis;
        return axis < 0 ? Population.NameOf(sex)
            : state?.On(axis) is int on and >= 0 ? Model.States.NameOf(new(axis, on))
            : "none";
    }

    protected override IEnumerable<string> Whereabouts(int cause)
    {
        var traits = Model
            .Traits.Index()
            .Where(trait => (Graph.DependenciesOf(cause) & BuiltInNames.TraitBit(trait.Index)) != 0)
            .Select(trait =>
                (((profile >> frame.Schedule.BitOfTrait[trait.Index]) & 1) == 1 ? "with " : "without ")
                + trait.Item.Name
            );
        string?[] parts =
        [
            $"in scenario \"{Resolved.Scenario!.Name}\"",
            frame.Cycle == 0 ? "at baseline" : $"cycle {frame.Cycle}",
            knowsAge ? $"age {Number(frame.Age)}" : null,
            knowsAge && Model.Population.Sexes.Count > 1 ? Population.NameOf(sex) : null,
            state is null ? null : $"state \"{StateName}\"{state.DescribeCounters(Model.States)}",
            .. traits,
        ];
        return [string.Join(", ", parts.OfType<string>())];
    }
}
