using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>cycle</c>.</summary>
internal static class CycleSection
{
    public static List<Step> Read(ParseContext context, YamlMap root)
    {
        var node = context.Required(root, "cycle", "a model");
        if (node is YamlMap)
        {
            context.Diagnostics.Add(node.Location, "cycle must be a list of steps; start each step with \"- \"");
        }

        var steps = new List<Step>();
        var named = new Dictionary<string, SourceLocation>();
        var count = 0;
        foreach (var item in node is YamlMap ? [node] : context.List(node, "cycle"))
        {
            var moves = new List<Move>();
            foreach (var entry in context.Map(item, "a step").Entries)
            {
                CheckName(context, entry.Key, named);
                moves.Add(ReadMove(context, entry, count++));
            }

            if (moves.Count > 0)
            {
                steps.Add(new Step(moves));
            }
        }

        return steps;
    }

    private static void CheckName(ParseContext context, YamlText name, Dictionary<string, SourceLocation> named)
    {
        if (!context.IsName(name.Text, name.Location, "a move"))
        {
            return;
        }

        if (!named.TryAdd(name.Text, name.Location))
        {
            context.Diagnostics.Add(
                name.Location,
                $"there is already a move \"{name.Text}\", at {named[name.Text]}; each needs a name of its own"
            );
        }
        else if (
            Columns.FixedNames.Contains(name.Text)
            || context.Definitions.GetValueOrDefault(name.Text)?.Kind is DefinitionKind.State or DefinitionKind.Group
        )
        {
            context.Diagnostics.Add(
                name.Location,
                $"\"{name.Text}\" is already a measure, so it cannot name a move; try \"to_{name.Text}\""
            );
        }
    }

    private static Move ReadMove(ParseContext context, YamlEntry entry, int index)
    {
        var location = entry.Key.Location;
        var what = $"the move \"{entry.Name}\"";
        var faultsBefore = context.Diagnostics.Count;
        var map = context.Map(entry.Value, what, "from", "to", "rate", "probability", "counting");
        if (entry.Value is not YamlMap)
        {
            return new Move(entry.Name, index, location, ParseContext.Constant(location, 0), [], false, null, null);
        }

        var rate = map["rate"];
        var probability = map["probability"];
        if ((rate is null) == (probability is null) && (rate is not null || context.Diagnostics.Count == faultsBefore))
        {
            context.Diagnostics.Add(
                location,
                $"{what} needs a rate or a probability{(rate is null ? "" : ", not both")}"
            );
        }

        var chance =
            rate is not null ? context.Expression(rate, "rate")
            : probability is null or YamlText { Text: "rest" } ? null
            : context.Expression(probability, "probability");
        var counting = map["counting"] is { } written ? TimeSection.ReadCounting(context, written) : null;
        if (counting is { Kind: CountingKind.Simpson } || (counting is { Kind: CountingKind.Exact } && rate is null))
        {
            context.Diagnostics.Add(
                counting.Location,
                counting.Kind == CountingKind.Simpson
                    ? "counting may be simpson only under time"
                    : "counting may be exact only on a move with a rate"
            );
        }

        if (map["from"] is YamlList list)
        {
            context.Diagnostics.Add(list.Location, "from is one condition; join states with or, as in well or ill");
        }

        var from =
            map["from"] is YamlList
                ? ParseContext.Constant(location, 0)
                : context.Expression(context.Required(map, "from", what), "from");
        return new Move(
            entry.Name,
            index,
            location,
            from,
            ReadDestinations(context, context.Required(map, "to", what)),
            rate is not null,
            chance,
            counting
        );
    }

    private static List<AxisState> ReadDestinations(ParseContext context, YamlNode node)
    {
        List<AxisState> states = [.. context.Words(node, "to").Select(context.State).OfType<AxisState>()];
        if (node is YamlList { Items: [] } || states.DistinctBy(state => state.Axis).Count() < states.Count)
        {
            context.Diagnostics.Add(node.Location, "to is one state, or a list of states on different axes");
        }

        return states;
    }
}
