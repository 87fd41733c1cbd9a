using System.Globalization;
using PdSim.Analysis.Framing;
using PdSim.Modeling;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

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
    private readonly List<ParameterSummary> parameters;

    /// <exception cref="InputException">The model is not valid.</exception>
    public ExploredModel(ModelBundle bundle)
    {
        Bundle = bundle;
        Model = ModelReader.Read(bundle);
        parameters = ModelDescription
            .Parameters(Model)
            .FindAll(parameter => parameter is { Value: not null, Idle: false });
        Inputs = InputsWith(new Dictionary<string, double>());
    }

    public ModelBundle Bundle { get; }

    public Model Model { get; }

    public string Title => Model.Title;

    public IReadOnlyList<ModelInput> Inputs { get; }

    /// <summary>A number as <c>--set</c> and a model file take it, with every digit.</summary>
    public static string Write(double value) => value.ToString("R", CultureInfo.InvariantCulture).ToLowerInvariant();

    public static Dictionary<string, string> Overrides(IReadOnlyDictionary<string, double> changes) =>
        changes.ToDictionary(change => change.Key, change => Write(change.Value));

    /// <summary>
    /// Each input as the changes to the others leave it, since its value or its range may be worked out from them.
    /// So a changed input has the value that a reset would give it.
    /// </summary>
    /// <exception cref="InputException">The changes leave an input with no value.</exception>
    public List<ModelInput> InputsWith(IReadOnlyDictionary<string, double> changes)
    {
        ParameterValues Holding(List<string> names) =>
            new(
                new ResolvedScenario(Model, null, names, new Diagnostics()),
                held: [.. names.Select(name => changes[name])]
            );

        var values = Holding([.. changes.Keys]);
        return parameters.ConvertAll(parameter =>
            InputOf(
                parameter,
                changes.ContainsKey(parameter.Name) ? Holding([.. changes.Keys.Except([parameter.Name])]) : values
            )
        );
    }

    private ModelInput InputOf(ParameterSummary parameter, ParameterValues values)
    {
        var definition = Model.Definitions[parameter.Name];
        var limits = parameter is { Low: not null, High: not null } ? null : values.CentralInterval(definition);
        return new(
            parameter.Name,
            Model.Appraisal.Labels.GetValueOrDefault(parameter.Name) ?? Spaced(parameter.Name),
            values[parameter.Name]!.Value,
            parameter.Low is null ? Rounded(limits?.Low) : values.Evaluate(definition.Range!.Low),
            parameter.High is null ? Rounded(limits?.High) : values.Evaluate(definition.Range!.High),
            parameter.Expression,
            parameter.Source,
            parameter.Confidential,
            [
                .. from scenario in Model.Scenarios
                where LostOverrides.Overrules(scenario.Value, parameter.Name)
                select Model.Appraisal.Labels.GetValueOrDefault(scenario.Key) ?? scenario.Key,
            ]
        );
    }

    private static double? Rounded(double? value) => value is null ? null : double.Parse($"{value:G3}");

    private static string Spaced(string name) => char.ToUpperInvariant(name[0]) + name[1..].Replace('_', ' ');
}
