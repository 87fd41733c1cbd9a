using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Analysis.Appraising;

/// <summary>Lists all of a model that its summary does not, from the file as merged with its parents.</summary>
/// <param name="secrets">What to black out; null for nothing.</param>
internal sealed class ModelAudit(AnalysisContext context, Secrets? secrets)
{
    private static readonly string[] InTheSummary =
    [
        "format",
        "title",
        "notes",
        "extends",
        "labels",
        "headline",
        "parameters",
        "tables",
        "cycle",
        "events",
        "partition",
        "scenarios",
        "reference",
    ];

    private static readonly OrderedDictionary<string, string> Titles = new()
    {
        ["costs"] = "Costs",
        ["qalys"] = "QALYs",
        ["formulas"] = "Formulas",
        ["curves"] = "Curves",
        ["attributes"] = "Attributes",
        ["traits"] = "Traits, and their prevalence",
        ["groups"] = "Groups",
        ["outcomes"] = "Outcomes",
        ["covariances"] = "Covariances",
        ["draws"] = "Tables of draws",
        ["trials"] = "Trials that could be run",
    };

    private readonly Model model = context.Model;
    private readonly YamlMap root = context.Model.Appraisal.Written;
    private HashSet<string>? inUse;

    public List<AuditTable> Tables() =>
        [
            .. Titles.Select(section => Section(section.Key, section.Value)),
            Correlations(),
            Settings(),
            Samples(),
            Labels(),
            .. model.Tables.Select(table => Contents(table) with { IsData = true }),
            .. DataOf("curves", "The steps of the curve"),
            .. DataOf("covariances", "The covariances"),
        ];

    private static string OneLine(string text) =>
        string.Join(' ', text.Split((char[])[' ', '\n', '\r'], StringSplitOptions.RemoveEmptyEntries));

    private static string Text(YamlNode node) =>
        node switch
        {
            YamlText text => OneLine(text.Text),
            YamlList list => $"[{string.Join(", ", list.Items.Select(Text))}]",
            YamlMap map =>
                $"{{{string.Join(", ", map.Entries.Select(entry => $"{entry.Name}: {Text(entry.Value)}"))}}}",
            _ => "",
        };

    /// <summary>Each value below a node, with the keys that lead to it.</summary>
    private static IEnumerable<(string Key, string Text)> Flattened(YamlNode node, string path) =>
        node switch
        {
            YamlMap map => map.Entries.SelectMany(entry =>
                // A sample's rows are about people, and any others have a table of their own.
                entry is { Name: "rows", Value: YamlText }
                && !path.StartsWith("per_", StringComparison.Ordinal)
                    ? [(Joined(path, entry.Name), "in the model file")]
                    : Flattened(entry.Value, Joined(path, entry.Name))
            ),
            YamlText { Replaced: { } replaced } text => Flattened(replaced, "which in a parent is")
                .Prepend((path, Text(text))),
            _ => [(path, Text(node))],
        };

    private static string Joined(string path, string key) => path.Length == 0 ? key : $"{path}: {key}";

    private static string Number(double value) => double.IsFinite(value) ? $"{value:G15}" : "";

    private IEnumerable<YamlEntry> EntriesOf(string section) => (root[section] as YamlMap)?.Entries ?? [];

    private bool IsHidden(string section, YamlEntry entry) =>
        secrets is not null
        && section switch
        {
            "formulas" => secrets.IsConfidential(entry.Name),
            "covariances" => Members(entry).Any(secrets.IsConfidential),
            "draws" => model.Parameters.Any(parameter =>
                parameter.Distribution?.Draws?.Table == entry.Name && secrets.IsConfidential(parameter.Name)
            ),
            _ => false,
        };

    /// <summary>Whether it is a fit that no scenario reads. A case may choose any, so cases keep them all.</summary>
    private bool IsIdle(string section, YamlEntry entry) =>
        context.Request is not AppraiseRequest { Cases.Count: > 0 }
        && section switch
        {
            "curves" => !(inUse ??= NamesInUse()).Contains(CurveNames.KeyOf(entry.Name)),
            "covariances" => Members(entry).Any() && Members(entry).All(model.IdleParameters.Contains),
            _ => false,
        };

    private HashSet<string> NamesInUse() =>
        [
            .. from scenario in model.Scenarios.Keys
            from definition in ResolvedScenario.Of(model, scenario, []).Needs(ModelRules.LeavesInUse(model))
            select definition.Name,
        ];

    private static IEnumerable<string> Members(YamlEntry covariance) =>
        ((covariance.Value as YamlMap)?["names"] as YamlList)?.Items.Select(Text) ?? [];

    private AuditTable Section(string section, string title)
    {
        var prefix = section is "costs" or "qalys" ? section[..^1] + "." : "";
        string Named(string name) =>
            model.Appraisal.Labels.TryGetValue(prefix + name, out var label) ? $"{label} ({name})" : name;
        List<string[]> rows =
        [
            .. from entry in EntriesOf(section)
            where !IsIdle(section, entry)
            from part in (IsHidden(section, entry) ? [("", Cell.Blackout)] : Flattened(entry.Value, "")).Index()
            select new[] { part.Index == 0 ? Named(entry.Name) : "", part.Item.Item1, part.Item.Item2 },
        ];
        return rows.Exists(row => row[1].Length > 0)
            ? new(title, ["Name", "Key", "As written"], rows)
            : new(title, ["Name", "As written"], rows.ConvertAll(row => new[] { row[0], row[2] }));
    }

    private AuditTable Correlations() =>
        new(
            "Correlations, joined by a Gaussian copula",
            ["Parameter", "With", "Correlation"],
            [
                .. from pair in (root["correlations"] as YamlList)?.Items.OfType<YamlList>() ?? []
                select pair.Items.Select(Text).ToList(),
            ]
        );

    private AuditTable Samples() =>
        new(
            "Samples, as read",
            ["Sample of", "Rows", "Sum of weights", "Mean age", "Share female"],
            [
                .. from intake in model.Population.Intakes
                let sample = intake.Sample
                where sample is not null
                let people = sample.Weights.Sum()
                select new[]
                {
                    ReferenceEquals(intake, model.Population.Baseline) ? "baseline" : "entrants",
                    $"{sample.Ages.Length:N0}",
                    Unit.Exact.Format(people),
                    $"{sample.Ages.Zip(sample.Weights, (age, weight) => age * weight).Sum() / people:0.0}",
                    Unit.Percent.Format(
                        sample.Weights.Where((_, row) => sample.Sexes[row] == Sex.Female).Sum() / people
                    ),
                },
            ]
        );

    // A parameter's name stands beside its label already.
    private AuditTable Labels() =>
        new(
            "The names that formulas use for what this report labels",
            ["Label", "Name"],
            [
                .. model
                    .Appraisal.Labels.ExceptBy(model.Parameters.Select(parameter => parameter.Name), label => label.Key)
                    .Select(label => new[] { label.Value, label.Key }),
            ]
        );

    private AuditTable Settings()
    {
        var settings = new OrderedDictionary<string, string>();
        foreach (
            var entry in root.Entries.Where(entry =>
                !InTheSummary.Contains(entry.Name) && !Titles.ContainsKey(entry.Name)
            )
        )
        {
            foreach (var (key, text) in Flattened(entry.Value, entry.Name))
            {
                settings[key] = text;
            }
        }

        if (model.Structure != Structure.Events)
        {
            settings.TryAdd("time: counting", $"{model.Time.Counting.Text} (the default)");
            settings.TryAdd("time: clock", "start (the default)");
            settings.TryAdd("discount: at", "start (the default)");
        }

        foreach (var move in model.Moves.Where(move => move.Counting is not null))
        {
            settings[$"counting of {move.Name}"] = move.Counting!.Text;
        }

        foreach (var (name, text) in context.Options.Set)
        {
            var isHidden = secrets is not null && (secrets.IsConfidential(name) || secrets.Parameters.Contains(name));
            settings[$"{name}, as set for this run"] = isHidden ? Cell.Blackout : text;
        }

        return new(
            "Population, states and settings",
            ["Key", "As written"],
            [.. settings.Select(row => new[] { row.Key, row.Value })]
        );
    }

    /// <summary>A look-up table as the model reads it, after any selection, recoding and spreading.</summary>
    private AuditTable Contents(LookupTable table)
    {
        var columns = model.Definitions.Values.Where(name => ReferenceEquals(name.Column?.Table, table)).ToList();
        List<string> headers =
        [
            .. table.WordKeys.Select(key => key.Name),
            .. table.NumberKeys.SelectMany(key => new[] { $"{key.Name.Word} from", $"{key.Name.Word} below" }),
            .. columns.Select(column => column.Name),
        ];
        var between = table.NumberKeys.FirstOrDefault(key => key.Rule == KeyRule.Interpolate);
        var title =
            $"The table {table.Name}"
            + (model.Appraisal.ConfidentialTables.Contains(table.Name) ? " (confidential)" : "")
            + (between is null ? "" : $", interpolated from each row to the next by {between.Name.Word}");
        if (secrets?.IsConfidentialTable(table.Name) == true)
        {
            return new(title, headers, [headers.ConvertAll(_ => Cell.Blackout)]);
        }

        var rows =
            from part in table.Parts
            let words = table.WordKeys.Zip(LookupTable.ValuesIn(part.Key), (key, value) =>
                key.Axis < 0 ? Population.NameOf((Sex)value) : model.States.NameOf(new(key.Axis, value))
            )
            from region in part.Value.Regions()
            select (IReadOnlyList<string>)
                [
                    .. words,
                    .. region.Bounds.SelectMany(ends => new[] { Number(ends.From), Number(ends.Below) }),
                    .. columns.Select(column =>
                        column.Column!.ExpressionCells.GetValueOrDefault(region.Row)?.Text
                        ?? Number(column.Column.Numbers[region.Row])
                    ),
                ];
        return new(title, headers, [.. rows]);
    }

    private IEnumerable<AuditTable> DataOf(string section, string title)
    {
        foreach (var entry in EntriesOf(section).Where(entry => !IsHidden(section, entry) && !IsIdle(section, entry)))
        {
            var rows = section == "curves" ? StepsOf(entry.Name) : CellsOf(entry.Value as YamlMap);
            if (rows.Count > 0)
            {
                yield return new($"{title} {entry.Name}", rows[0], rows[1..]);
            }
        }
    }

    private List<IReadOnlyList<string>> StepsOf(string curve)
    {
        var steps = (model.Curves.FirstOrDefault(one => one.WrittenName == curve)?.Expression as Curve)?.Steps;
        return steps is null
            ? []
            :
            [
                ["From, in years", "Survival"],
                .. steps
                    .Hazards.Table.Parts[""]
                    .Regions()
                    .Select(region =>
                        new[]
                        {
                            $"{Math.Max(region.Bounds[0].From, 0):G10}",
                            $"{Math.Exp(-steps.Hazards.Numbers[region.Row]):G10}",
                        }
                    ),
            ];
    }

    private List<IReadOnlyList<string>> CellsOf(YamlMap? map)
    {
        if ((map?["file"] ?? map?["rows"]) is null)
        {
            return [];
        }

        var table = Modeling.Reading.NamedFile.Open(
            new(new Diagnostics()),
            map!,
            "covariances",
            [],
            context.Request.Model.Files.GetValueOrDefault
        );
        return
        [
            table.Headers,
            .. Enumerable
                .Range(0, table.RowCount)
                .Select(row => table.Headers.Select((_, column) => table.Cell(row, column)).ToList()),
        ];
    }
}
