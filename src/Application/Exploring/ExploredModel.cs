using System.Globalization;
using PdSim.Analysis.Framing;
using PdSim.Modeling;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;

namespace PdSim.Application.Exploring;

/// <summary>A parameter that has one number for everyone, and so can be tried at another.</summary>
/// <param name="Low">The end of its range, or else of the central 95% of its distribution.</param>
/// <param name="Formula">How its value is worked out, unless that is a plain number.</param>
/// <param name="FixedIn">The labels of the scenarios that replace it, whatever its value.</param>
internal sealed record ModelInput(
    string Name,
    string Label,
    double Value,
    double? Low,
    double? High,
    string? Formula,
    string? Source,
    bool IsConfidential,
    IReadOnlyList<string> FixedIn
);

/// <summary>A valid model, with the inputs that a reader may change.</summary>
internal sealed class ExploredModel
{
    /// <exception cref="InputException">The model is not valid.</exception>
    public ExploredModel(ModelBundle bundle)
    {
        Bundle = bundle;
        Model = ModelReader.Read(bundle);
        Inputs = InputsOf(ModelDescription.Parameters(Model));
    }

    public ModelBundle Bundle { get; }

    public Model Model { get; }

    public string Title => Model.Title;

    public IReadOnlyList<ModelInput> Inputs { get; }

    /// <summary>A number as <c>--set</c> and a model file take it, with every digit.</summary>
    public static string Write(double value) => value.ToString("R", CultureInfo.InvariantCulture).ToLowerInvariant();

    public static Dictionary<string, string> Overrides(IReadOnlyDictionary<string, double> changes) =>
        changes.ToDictionary(change => change.Key, change => Write(change.Value));

    /// <summary>The inputs as a run had them. A change also moves those that are worked out from it.</summary>
    public List<ModelInput> InputsIn(RunResult run)
    {
        var values = run.Model.Parameters.ToDictionary(parameter => parameter.Name, parameter => parameter.Value);
        return [.. Inputs.Select(input => input with { Value = values.GetValueOrDefault(input.Name) ?? input.Value })];
    }

    private List<ModelInput> InputsOf(IEnumerable<ParameterSummary> parameters)
    {
        var values = ParameterValues.OwnOf(Model);

        return
        [
            .. from parameter in parameters
            where parameter.Value is not null && !Model.IdleParameters.Contains(parameter.Name)
            let limits = values.CentralInterval(Model.Definitions[parameter.Name])
            select new ModelInput(
                parameter.Name,
                Model.Appraisal.Labels.GetValueOrDefault(parameter.Name) ?? Spaced(parameter.Name),
                parameter.Value!.Value,
                parameter.Low ?? Rounded(limits?.Low),
                parameter.High ?? Rounded(limits?.High),
                parameter.Expression,
                parameter.Source,
                Model.Appraisal.ConfidentialNames.Contains(parameter.Name),
                [
                    .. from scenario in Model.Scenarios
                    where LostOverrides.Overrules(scenario.Value, parameter.Name)
                    select Model.Appraisal.Labels.GetValueOrDefault(scenario.Key) ?? scenario.Key,
                ]
            ),
        ];
    }

    private static double? Rounded(double? value) => value is null ? null : double.Parse($"{value:G3}");

    private static string Spaced(string name) => char.ToUpperInvariant(name[0]) + name[1..].Replace('_', ' ');
}
