using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>The model's structure and inputs, which end every report.</summary>
internal static class ModelSections
{
    private const int MostStatesDrawn = 16;
    private const int MostMovesDrawn = 40;
    private const int MostLoopsDrawn = 3;

    public static IEnumerable<Block> Structure(StudyResult result, ResultVocabulary terms)
    {
        var model = result.Model;
        foreach (var (axis, states) in model.States)
        {
            var places = states.Index().ToDictionary(state => state.Item, state => state.Index);
            List<Arrow> arrows =
            [
                .. from move in model.Moves
                let target = move.To.Count > 0 ? move.To[0] : ""
                where places.ContainsKey(target) && move.Leaves.Count > 0
                from to in move.Shares is null ? [target] : move.To.Where(places.ContainsKey)
                select new Arrow(terms.Label(move.Name), [.. move.Leaves.Select(state => places[state])], places[to]),
                .. from move in model.Moves
                where move.To.Count == 0 && axis == model.States.Keys.First() && move.Leaves.Count > 0
                from state in move.Leaves.Count <= MostLoopsDrawn ? move.Leaves : []
                select new Arrow(terms.Label(move.Name), [places[state]], places[state]),
            ];
            var alongside = model
                .Moves.Where(move => move.To.Skip(1).Any(places.ContainsKey) && !places.ContainsKey(move.To[0]))
                .Select(move => move.Name)
                .ToList();
            if (states.Count > MostStatesDrawn || arrows.Count > MostMovesDrawn)
            {
                yield return new Paragraph(
                    $"The axis {terms.Label(axis)} has {states.Count:N0} states and {arrows.Count:N0} moves, "
                        + "too many to draw."
                );
            }
            else if (arrows.Count > 0)
            {
                var also = alongside.Count > 0 ? $" It is also changed by {terms.Labels(alongside)}." : "";
                yield return new StateDiagram(
                    "diagram-" + axis,
                    $"The states of {terms.Label(axis)}, and the {(model.Structure == "events" ? "events" : "moves")} "
                        + $"between them.{also}",
                    [.. states.Select(terms.Label)],
                    [.. model.Dead.Select(terms.Label)],
                    arrows
                );
            }
        }

        yield return new ReportTable(
            model.Structure switch
            {
                "events" => "Events",
                "partition" => "The entries of the partition",
                _ => "Moves, in the order of a cycle's steps",
            },
            ["Move", "Step", "From", "To", "Given as", "Value"],
            [
                .. model.Moves.Select(move => new Row(
                    terms.Label(move.Name),
                    Unit.Plain.Cell(move.Step),
                    terms.Label(move.From),
                    string.Join(
                        ", ",
                        [
                            .. move.Shares?.Select(share => $"{terms.Label(share.Key)}: {share.Value}")
                                ?? move.To.Select(terms.Label),
                            .. move.Set?.Select(set => $"{set.Key} = {set.Value}") ?? [],
                        ]
                    ),
                    move.After is not null ? "years until"
                        : move.Rate is null ? "probability"
                        : "yearly rate",
                    move.After ?? move.Rate ?? move.Probability
                )),
            ]
        )
        {
            Name = "Moves",
            MostRowsShown = int.MaxValue,
        };

        yield return new ReportTable(
            "Scenarios",
            ["Scenario", "What it changes"],
            [
                .. from scenario in result.Options.Scenarios
                let changes = model
                    .Scenarios.GetValueOrDefault(scenario)
                    ?.Select(change => $"{change.Key} = {change.Value}")
                    .ToList()
                select new Row(
                    terms.Label(scenario) + (scenario == result.Reference ? " (reference)" : ""),
                    changes is { Count: > 0 } ? string.Join("; ", changes) : "nothing"
                ),
            ]
        )
        {
            Name = "Scenarios",
            MostRowsShown = int.MaxValue,
        };
    }

    public static IEnumerable<Block> Inputs(StudyResult result, ResultVocabulary terms)
    {
        var model = result.Model;
        yield return Parameters(terms);

        yield return new ReportTable(
            "Look-up tables",
            ["Table", "File", "Looked up by", "Gives", "Rows", "Source"],
            [
                .. model.Tables.Select(table => new Row(
                    terms.Label(table.Name) + (table.Confidential ? " (confidential)" : ""),
                    table.File ?? "in the model file",
                    string.Join(", ", table.Keys),
                    string.Join(", ", table.Columns),
                    terms.Redacted?.Tables.Contains(table.Name) == true ? Cell.Redacted : Unit.Number.Cell(table.Rows),
                    table.Source
                )),
            ]
        )
        {
            Name = "Tables",
        };

        yield return new Paragraph($"The model is {model.Name}. The SHA-256 of its files is {model.Sha256}.");
    }

    public static TidyTable InputsFile(ModelSummary model) =>
        new(
            "model-inputs",
            ["name", "value", "low", "high", "distribution", "expression", "source"],
            model.Parameters.Select(parameter =>
                new object?[]
                {
                    parameter.Name,
                    parameter.Value,
                    parameter.Low,
                    parameter.High,
                    parameter.Distribution,
                    parameter.Expression,
                    parameter.Source,
                }
            )
        );

    private static ReportTable Parameters(ResultVocabulary terms)
    {
        var parameters = terms.Model.Parameters.Where(parameter => !parameter.Idle).ToList();
        var idle = terms.Model.Parameters.Count - parameters.Count;
        var labelled = parameters.Any(parameter => terms.Label(parameter.Name) != parameter.Name);
        var derived = parameters.Any(parameter => parameter.Expression is not null);

        Row RowOf(ParameterSummary parameter)
        {
            var isHidden = terms.Redacted?.Parameters.Contains(parameter.Name) == true;
            Cell Number(double? value) =>
                isHidden ? Cell.Redacted
                : value is null ? ""
                : Unit.Exact.Cell(value);

            return new Row([
                terms.Parameter(parameter.Name),
                .. labelled ? [parameter.Name] : Array.Empty<Cell>(),
                Number(parameter.Value),
                Number(parameter.Low),
                Number(parameter.High),
                parameter.Distribution ?? "fixed",
                .. derived ? [parameter.Expression] : Array.Empty<Cell>(),
                parameter.Source,
            ]);
        }

        return new(
            "Parameters",
            [
                "Parameter",
                .. labelled ? ["Name"] : Array.Empty<string>(),
                "Value",
                "Low",
                "High",
                "Distribution",
                .. derived ? ["Written as"] : Array.Empty<string>(),
                "Source",
            ],
            [.. parameters.Select(RowOf)]
        )
        {
            Name = "Parameters",
            Note =
                idle == 0
                    ? null
                    : $"Curves that no scenario reads have {PlainText.Count(idle, "more parameter")}, "
                        + "in model-inputs.csv.",
            MostRowsShown = int.MaxValue,
        };
    }
}
