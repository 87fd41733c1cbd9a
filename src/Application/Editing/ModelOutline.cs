using System.Text.RegularExpressions;
using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Files;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;

namespace PdSim.Application.Editing;

/// <summary>What an editor tells of one of a model's names.</summary>
/// <param name="Facts">Its value, source and the like, a line each.</param>
internal sealed record NameFacts(string Name, string Kind, IReadOnlyList<string> Facts);

/// <summary>What an editor shows of a valid model. It is checked as for a run, and is not solved.</summary>
internal sealed partial class ModelOutline
{
    private readonly Model model;

    /// <exception cref="InputException">The model is not valid.</exception>
    public ModelOutline(ModelBundle bundle)
    {
        model = ModelReader.Read(bundle);
        Files = [.. bundle.Files.Keys.Where(BundlePath.IsModelFile).OrderBy(file => file != bundle.Entry)];
        var request = new RunRequest(bundle) { Method = model.NeedsIndividuals is null ? Method.Exact : null };
        var header = AnalysisContext.Of(request, model).Header(withIcer: null, []);
        Summary = header.Model;
        Warnings = [.. header.Warnings.Select(Located)];
    }

    /// <summary>The model file, and then those that it extends.</summary>
    public IReadOnlyList<string> Files { get; }

    public ModelSummary Summary { get; }

    public IReadOnlyList<Problem> Warnings { get; }

    public IReadOnlyList<string> Perspectives => [.. model.Perspectives.Keys];

    public IReadOnlyList<NameFacts> Names =>
        field ??= [
            .. model.Definitions.Values.Select(Describe),
            .. Summary.Moves.Select(move => new NameFacts(move.Name, "move", [$"From: {move.From}"])),
            .. BuiltInNames.All.Keys.Select(name => new NameFacts(name, "built-in name", [])),
        ];

    /// <summary>One for each axis of states.</summary>
    public IReadOnlyList<StateDiagram> Diagrams =>
        field ??= [.. Summary.States.Select(axis => DiagramOf(axis.Key, axis.Value))];

    /// <summary>The look-up tables, and any survey that the people come from.</summary>
    public IReadOnlyList<ReportTable> Tables =>
        field ??= [
            .. model.Tables.Select(table => TableContents.Of(model, table)),
            .. from intake in model.Population.Intakes
            where intake.Sample is not null
            select TableContents.Of(model, intake.Sample!, $"{intake.Name} sample"),
        ];

    // A warning that has a place starts with it.
    private static Problem Located(string warning) =>
        Place().Match(warning) is { Success: true } place
            ? new Problem(warning[place.Length..])
            {
                File = place.Groups[1].Value,
                Line = int.Parse(place.Groups[2].Value),
            }
            : new Problem(warning);

    [GeneratedRegex(@"\A([^:\n]+):([0-9]{1,9})(?::[0-9]+)?: ")]
    private static partial Regex Place();

    private NameFacts Describe(Definition definition)
    {
        var parameter = Summary.Parameters.FirstOrDefault(known => known.Name == definition.Name);
        var table = definition.Column?.Table.Summary;
        (string Heading, string? Text)[] facts =
        [
            ("Label", model.Appraisal.Labels.GetValueOrDefault(definition.WrittenName)),
            ("Value", parameter?.Value is { } value ? Unit.Exact.Format(value) : null),
            ("Written as", parameter is null ? definition.Expression?.Text : parameter.Expression),
            (
                "Range",
                parameter is { Low: { } low, High: { } high }
                    ? $"{Unit.Exact.Format(low)} to {Unit.Exact.Format(high)}"
                    : null
            ),
            ("Distribution", parameter?.Distribution),
            ("Table", table is null ? null : $"{table.Name}, by {PlainText.List(table.Keys)}"),
            ("Source", definition.Source ?? table?.Source),
            ("Defined at", definition.Location.ToString()),
        ];
        return new(
            definition.WrittenName,
            definition.KindName,
            [.. facts.Where(fact => !string.IsNullOrEmpty(fact.Text)).Select(fact => $"{fact.Heading}: {fact.Text}")]
        );
    }

    private StateDiagram DiagramOf(string axis, IReadOnlyList<string> states)
    {
        var places = states.Index().ToDictionary(state => state.Item, state => state.Index);
        string Label(string name) => model.Appraisal.Labels.GetValueOrDefault(name) ?? name;

        // A move's states of origin are known only on the axis of its first destination.
        IEnumerable<Arrow> ArrowsOf(MoveSummary move)
        {
            List<int> from = [.. move.Leaves.Where(places.ContainsKey).Select(state => places[state])];
            return move.To.Count == 0
                ? from.Select(state => new Arrow(Label(move.Name), [state], state))
                : move.To.Where(places.ContainsKey).Select(to => new Arrow(Label(move.Name), from, places[to]));
        }

        return new StateDiagram(
            "diagram-" + axis,
            $"The states of {axis}, and the {(Summary.Structure == "events" ? "events" : "moves")} between them.",
            [.. states.Select(Label)],
            [.. Summary.Dead.Select(Label)],
            [.. Summary.Moves.SelectMany(ArrowsOf)]
        );
    }
}
