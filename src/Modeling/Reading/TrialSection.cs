using System.Globalization;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>trials</c>.</summary>
internal static class TrialSection
{
    private const int LargestSize = 100_000_000;

    public static List<ProposedTrial> Read(ParseContext context, YamlMap root) =>
        [.. context.Map(root["trials"], "trials").Entries.Select(entry => Read(context, entry))];

    private static ProposedTrial Read(ParseContext context, YamlEntry entry)
    {
        var what = $"the trial \"{entry.Name}\"";
        var map = context.Map(entry.Value, what, "sizes", "data", "cost", "people_affected");
        YamlNode? Required(string key) => entry.Value is YamlMap ? context.Required(map, key, what) : null;
        var trial = new ProposedTrial(
            entry.Key.Location,
            entry.Name,
            ReadSizes(context, Required("sizes")),
            ReadData(context, Required("data")),
            context.Optional(map["cost"], "cost"),
            context.Optional(map["people_affected"], "people_affected")
        );
        if (trial is { Cost: { } cost, PeopleAffected: null })
        {
            context.Diagnostics.Warn(
                $"{cost.Location}: {what} has a cost but no people_affected, so it has no net value."
            );
        }

        var size = Definition.LeavesOf(trial.Expressions).FirstOrDefault(ProposedTrial.IsSize);
        if (size is not null && context.Definitions.GetValueOrDefault(ProposedTrial.Size) is { } other)
        {
            context.Diagnostics.Warn(
                $"{size.Location}: in {what}, size is the trial's size, and not the name defined at {other.Location}."
            );
        }

        return trial;
    }

    private static List<int> ReadSizes(ParseContext context, YamlNode? node)
    {
        if (node is YamlList { Items: [] })
        {
            context.Diagnostics.Add(node.Location, "sizes needs at least one size");
        }

        var sizes = new SortedSet<int>();
        foreach (var word in context.Words(node, "sizes"))
        {
            var isWhole = int.TryParse(word.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out var size);
            if (!isWhole || size is < 1 or > LargestSize || word.Text.StartsWith('0'))
            {
                context.Diagnostics.Add(
                    word.Location,
                    $"a size is a whole number from 1 to {LargestSize:N0}, and this is \"{word.Text}\"",
                    "Write a list such as [100, 400, 1600], with no thousands separator."
                );
            }
            else if (!sizes.Add(size))
            {
                context.Diagnostics.Add(word.Location, $"{size} is repeated in sizes");
            }
        }

        return [.. sizes];
    }

    private static OrderedDictionary<string, Expression> ReadData(ParseContext context, YamlNode? node)
    {
        if (node is YamlMap { Count: 0 })
        {
            context.Diagnostics.Add(node.Location, "data needs at least one summary that the trial would give");
        }

        var data = new OrderedDictionary<string, Expression>();
        foreach (var entry in context.Map(node, "data").Entries)
        {
            var faults = context.Diagnostics.Count;
            var summary = context.Expression(entry.Value, $"the summary \"{entry.Name}\"", ExpressionPlace.TrialData);
            data[entry.Name] = summary;
            var isRead = entry.Value is YamlText && context.Diagnostics.Count == faults;
            if (isRead && !summary.Parts().OfType<RandomCall>().Any())
            {
                context.Diagnostics.Add(
                    entry.Value.Location,
                    $"the summary \"{entry.Name}\" has no random call, so it has no sampling error",
                    "Write what the trial would see, as in binomial(n=size, p=p_response) or "
                        + "normal(mean=log(hr), sd=sqrt(4 / size))."
                );
            }
        }

        return data;
    }
}
