namespace PdSim.Modeling;

/// <summary>Reads <c>cycle</c>.</summary>
internal static class CycleSection
{
    public static List<Step> Read(Reading reading, YamlMap root)
    {
        var node = reading.Required(root, "cycle", "a model");
        if (node is YamlMap)
        {
            reading.Findings.Add(node.Place, "cycle must be a list of steps; start each step with \"- \"");
        }

        var steps = new List<Step>();
        var named = new Dictionary<string, Place>();
        var count = 0;
        foreach (var item in node is YamlMap ? [node] : reading.List(node, "cycle"))
        {
            var moves = new List<Move>();
            foreach (var entry in reading.Map(item, "a step").Entries)
            {
                CheckName(reading, entry.Key, named);
                moves.Add(ReadMove(reading, entry, count++));
            }

            if (moves.Count > 0)
            {
                steps.Add(new Step(moves));
            }
        }

        return steps;
    }

    private static void CheckName(Reading reading, YamlText name, Dictionary<string, Place> named)
    {
        if (!reading.IsName(name.Text, name.Place, "a move"))
        {
            return;
        }

        if (!named.TryAdd(name.Text, name.Place))
        {
            reading.Findings.Add(name.Place, $"there is already a move \"{name.Text}\", at {named[name.Text]}; each needs a name of its own");
        }
        else if (Columns.FixedNames.Contains(name.Text) || reading.Definitions.GetValueOrDefault(name.Text)?.Kind is DefinitionKind.State or DefinitionKind.Group)
        {
            reading.Findings.Add(name.Place, $"\"{name.Text}\" is already a measure, so it cannot name a move; try \"to_{name.Text}\"");
        }
    }

    private static Move ReadMove(Reading reading, YamlEntry entry, int index)
    {
        var (place, what) = (entry.Key.Place, $"the move \"{entry.Name}\"");
        var faultsBefore = reading.Findings.Count;
        var map = reading.Map(entry.Value, what, "from", "to", "rate", "probability", "counting");
        if (entry.Value is not YamlMap)
        {
            return new Move(entry.Name, index, place, Reading.Constant(place, 0), [], false, null, null);
        }

        var (rate, probability) = (map["rate"], map["probability"]);
        if ((rate is null) == (probability is null) && (rate is not null || reading.Findings.Count == faultsBefore))
        {
            reading.Findings.Add(place, $"{what} needs a rate or a probability{(rate is null ? "" : ", not both")}");
        }

        var chance = rate is not null ? reading.Expression(rate, "rate") : probability is null or YamlText { Text: "rest" } ? null : reading.Expression(probability, "probability");
        var counting = map["counting"] is { } written ? TimeSection.ReadCounting(reading, written) : null;
        if (counting is { Kind: CountingKind.Simpson } || (counting is { Kind: CountingKind.Exact } && rate is null))
        {
            reading.Findings.Add(counting.Place, counting.Kind == CountingKind.Simpson ? "counting may be simpson only under time" : "counting may be exact only on a move with a rate");
        }

        if (map["from"] is YamlList list)
        {
            reading.Findings.Add(list.Place, "from is one condition; join states with or, as in well or ill");
        }

        var from = map["from"] is YamlList ? Reading.Constant(place, 0) : reading.Expression(reading.Required(map, "from", what), "from");
        return new Move(entry.Name, index, place, from, ReadDestinations(reading, reading.Required(map, "to", what)), rate is not null, chance, counting);
    }

    private static List<AxisState> ReadDestinations(Reading reading, YamlNode node)
    {
        List<AxisState> states = [.. reading.Words(node, "to").Select(reading.State).OfType<AxisState>()];
        if (node is YamlList { Items: [] } || states.DistinctBy(state => state.Axis).Count() < states.Count)
        {
            reading.Findings.Add(node.Place, "to is one state, or a list of states on different axes");
        }

        return states;
    }
}
