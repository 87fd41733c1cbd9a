namespace PdSim.Modeling;

/// <summary>Reads <c>time</c>, <c>discount</c> and <c>thresholds</c>.</summary>
internal static class TimeSection
{
    private static readonly double[] UsualThresholds = [20_000, 25_000, 30_000, 35_000];

    public static Timing Read(Reading reading, YamlMap root)
    {
        var time = reading.Map(reading.Required(root, "time", "a model") is var node and not YamlMissing ? node : null, "time", "cycles", "cycle_length", "start", "clock", "counting");
        var discount = reading.Map(root["discount"], "discount", "costs", "qalys", "at");
        Expression Number(YamlMap map, string key, double otherwise) => reading.Optional(map[key], key) ?? Reading.Constant(root.Place, otherwise);

        var counting = ReadCounting(reading, time["counting"] ?? new YamlText(root.Place, "half-cycle", false));
        if (counting.Kind == CountingKind.Exact)
        {
            reading.Findings.Add(counting.Place, "counting may be exact only on a move with a rate");
        }

        return new Timing(
            time.Place,
            reading.Expression(reading.Required(time, "cycles", "time"), "cycles"),
            Number(time, "cycle_length", 1),
            Number(time, "start", 0),
            reading.Choice(time["clock"], "clock", "start", "end") == 1,
            counting,
            Number(discount, "costs", 0),
            Number(discount, "qalys", 0),
            (DiscountPoint)reading.Choice(discount["at"], "at", "start", "middle", "end", "boundaries"));
    }

    public static Counting ReadCounting(Reading reading, YamlNode node)
    {
        var text = (node as YamlText)?.Text.Trim() ?? "";
        if (text is not "half-cycle" && Spelling.Nearest(text, ["half-cycle"]) is not null)
        {
            reading.Findings.Add(node.Place, $"counting cannot be \"{text}\"; did you mean \"half-cycle\"?");
            text = "half-cycle";
        }

        return text switch
        {
            "simpson" => new(node.Place, text, CountingKind.Simpson),
            "exact" => new(node.Place, text, CountingKind.Exact),
            "start" or "half-cycle" or "end" => new(node.Place, text, CountingKind.Weight, Reading.Constant(node.Place, text switch { "start" => 1, "end" => 0, _ => 0.5 })),
            _ => new(node.Place, text, CountingKind.Weight, reading.Expression(node, "counting")),
        };
    }

    public static List<Expression> ReadThresholds(Reading reading, YamlMap root)
    {
        if (root["thresholds"] is not { } node)
        {
            return [.. UsualThresholds.Select(amount => Reading.Constant(root.Place, amount))];
        }

        var items = node is YamlText ? [node] : reading.List(node, "thresholds");
        if (node is YamlList { Items: [] })
        {
            reading.Findings.Add(node.Place, "thresholds needs at least one amount");
        }

        foreach (var (before, after) in items.OfType<YamlText>().Zip(items.OfType<YamlText>().Skip(1)))
        {
            if (before.Text.Length <= 3 && after.Text is [not '0', _, _] && after.Place == before.Place with { Column = before.Place.Column + before.Text.Length + 1 })
            {
                reading.Findings.Add(before.Place, $"\"{before.Text},{after.Text}\" could be one threshold or two; remove the comma, or put a space after it");
            }
        }

        return [.. items.Select(item => reading.Expression(item, "a threshold"))];
    }
}
