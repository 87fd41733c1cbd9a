using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>time</c>, <c>discount</c> and <c>thresholds</c>.</summary>
internal static class TimeSection
{
    private static readonly double[] UsualThresholds = [20_000, 25_000, 30_000, 35_000];

    public static Timing Read(ParseContext context, YamlMap root)
    {
        var node = context.Required(root, "time", "a model");
        var time = context.Map(
            node is YamlMissing ? null : node,
            "time",
            "cycles",
            "cycle_length",
            "start",
            "clock",
            "counting"
        );
        var discount = context.Map(root["discount"], "discount", "costs", "qalys", "at");
        Expression Number(YamlMap map, string key, double otherwise) =>
            context.Optional(map[key], key) ?? ParseContext.Constant(root.Location, otherwise);

        var counting = ReadCounting(context, time["counting"] ?? new YamlText(root.Location, "half-cycle", false));
        if (counting.Kind == CountingKind.Exact)
        {
            context.Diagnostics.Add(counting.Location, "counting may be exact only on a move with a rate");
        }

        return new Timing(
            time.Location,
            context.Expression(context.Required(time, "cycles", "time"), "cycles"),
            Number(time, "cycle_length", 1),
            Number(time, "start", 0),
            context.Choice(time["clock"], "clock", "start", "end") == 1,
            counting,
            Number(discount, "costs", 0),
            Number(discount, "qalys", 0),
            (DiscountPoint)context.Choice(discount["at"], "at", "start", "middle", "end", "boundaries")
        );
    }

    public static Counting ReadCounting(ParseContext context, YamlNode node)
    {
        var text = (node as YamlText)?.Text.Trim() ?? "";
        if (text is not "half-cycle" && Spelling.Nearest(text, ["half-cycle"]) is not null)
        {
            context.Diagnostics.Add(node.Location, $"counting cannot be \"{text}\"; did you mean \"half-cycle\"?");
            text = "half-cycle";
        }

        return text switch
        {
            "simpson" => new(node.Location, text, CountingKind.Simpson),
            "exact" => new(node.Location, text, CountingKind.Exact),
            "start" or "half-cycle" or "end" => new(
                node.Location,
                text,
                CountingKind.Weight,
                ParseContext.Constant(
                    node.Location,
                    text switch
                    {
                        "start" => 1,
                        "end" => 0,
                        _ => 0.5,
                    }
                )
            ),
            _ => new(node.Location, text, CountingKind.Weight, context.Expression(node, "counting")),
        };
    }

    public static List<Expression> ReadThresholds(ParseContext context, YamlMap root)
    {
        if (root["thresholds"] is not { } node)
        {
            return [.. UsualThresholds.Select(amount => ParseContext.Constant(root.Location, amount))];
        }

        var items = node is YamlText ? [node] : context.List(node, "thresholds");
        if (node is YamlList { Items: [] })
        {
            context.Diagnostics.Add(node.Location, "thresholds needs at least one amount");
        }

        foreach (var (before, after) in items.OfType<YamlText>().Zip(items.OfType<YamlText>().Skip(1)))
        {
            if (
                before.Text.Length <= 3
                && after.Text is [not '0', _, _]
                && after.Location == before.Location with { Column = before.Location.Column + before.Text.Length + 1 }
            )
            {
                context.Diagnostics.Add(
                    before.Location,
                    $"\"{before.Text},{after.Text}\" could be one threshold or two; remove the comma, "
                        + "or put a space after it"
                );
            }
        }

        return [.. items.Select(item => context.Expression(item, "a threshold"))];
    }
}
