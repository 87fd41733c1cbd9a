using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>labels</c>, and each parameter's <c>label</c>.</summary>
internal static class LabelSection
{
    /// <param name="files">The model's files before merging, with the entry last. A later label wins.</param>
    public static Dictionary<string, string> Read(ParseContext context, Model model, IReadOnlyList<YamlMap> files)
    {
        var known = NamesIn(model).ToHashSet();
        var labels = new Dictionary<string, string>();
        foreach (var file in files)
        {
            if (file["labels"] is YamlNull)
            {
                labels.Clear();
            }

            // What a parent calls its total may not fit what a child adds to it.
            if (file["costs"] is not null)
            {
                labels.Remove(Columns.Cost);
            }

            if (file["qalys"] is not null)
            {
                labels.Remove(Columns.Qaly);
            }

            foreach (var (name, node) in LabelsIn(context, file))
            {
                if (node is YamlNull)
                {
                    labels.Remove(name.Text);
                }
                else if (context.Text(node, $"the label of \"{name.Text}\"") is not { } label)
                {
                    continue;
                }
                else if (string.IsNullOrWhiteSpace(label.Text))
                {
                    context.Diagnostics.Add(label.Location, $"the label of \"{name.Text}\" is empty");
                }
                else if (known.Contains(name.Text))
                {
                    labels[name.Text] = label.Text.Trim().ReplaceLineEndings(" ");
                }
                else if (file == files[^1] && !context.HasLostNames)
                {
                    // A parent may label what its child has since removed.
                    context.Diagnostics.Add(
                        name.Location,
                        $"there is nothing called \"{name.Text}\" to label{Spelling.Hint(name.Text, known)}"
                    );
                }
            }
        }

        return labels;
    }

    public static IEnumerable<string> MeasuresOf(Model model) =>
        [
            Columns.Cost,
            Columns.Qaly,
            .. model.Columns.Measures.Select(measure => measure.Name),
            .. model.Outcomes.Select(outcome => outcome.Name),
        ];

    private static IEnumerable<(YamlText Name, YamlNode Label)> LabelsIn(ParseContext context, YamlMap file)
    {
        foreach (var entry in context.Map(file["labels"] is YamlNull ? null : file["labels"], "labels").Entries)
        {
            yield return (entry.Key, entry.Value);
        }

        foreach (var parameter in (file["parameters"] as YamlMap)?.Entries ?? [])
        {
            if ((parameter.Value as YamlMap)?["label"] is { } label)
            {
                yield return (parameter.Key, label);
            }
        }
    }

    private static IEnumerable<string> NamesIn(Model model) =>
        [
            .. MeasuresOf(model),
            .. model.Definitions.Values.Select(definition => definition.WrittenName),
            .. model.Scenarios.Keys,
            .. model.Perspectives.Keys,
            .. model.Tables.Select(table => table.Name),
            .. model.States.Axes.Select(axis => axis.Name),
            "age",
            "sex",
            "female",
            "male",
        ];
}
