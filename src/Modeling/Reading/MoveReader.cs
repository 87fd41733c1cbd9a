using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads the moves of a cycle, events, and the entries of a partition, and numbers them.</summary>
internal sealed class MoveReader(ParseContext context, StateSpace states)
{
    private static readonly string[] CurveKeys = ["since", "offset", "hazard_ratio", "at_least"];
    private readonly Dictionary<string, SourceLocation> named = [];
    private int count;

    public Move InCycle(YamlEntry entry)
    {
        var what = $"the move \"{entry.Name}\"";
        var map = Open(entry, what, ["rate", "probability", "curve"], ["from", "to", "set", "counting", .. CurveKeys]);
        var isRate = map["rate"] is not null || map["curve"] is not null;
        if (map["to"] is null && map["set"] is null)
        {
            context.Required(map, "to", what);
        }
        if (map["to"] is YamlMap shares)
        {
            context.Diagnostics.Add(
                shares.Location,
                "to may give shares only under events; in a cycle, write a move for each state"
            );
        }

        var chance = map["rate"] ?? (map["probability"] is YamlText { Text: "rest" } ? null : map["probability"]);
        return new Move(
            entry.Name,
            count++,
            entry.Key.Location,
            From(map, what),
            Destinations(map["to"]),
            isRate,
            context.Optional(chance, isRate ? "rate" : "probability"),
            ReadCounting(map, isRate)
        )
        {
            Set = Assignments(map),
            Hazard = Hazard(map, what),
        };
    }

    public Move AsEvent(YamlEntry entry)
    {
        var what = $"the event \"{entry.Name}\"";
        var map = Open(entry, what, ["rate", "curve", "after"], ["from", "to", "set", "probability", .. CurveKeys]);
        if (map["probability"] is { } probability)
        {
            context.Diagnostics.Add(
                probability.Location,
                "an event has no probability; for a yearly one, write rate: to_rate(p), and for a branch, "
                    + "give shares under to"
            );
        }
        if (map["at_least"] is { } floor)
        {
            context.Diagnostics.Add(
                floor.Location,
                "at_least cannot be used under events; give the general population's deaths a competing event"
            );
        }

        return new Move(
            entry.Name,
            count++,
            entry.Key.Location,
            From(map, what),
            Destinations(map["to"]),
            map["after"] is null,
            context.Optional(map["rate"], "rate"),
            null
        )
        {
            Set = Assignments(map),
            Hazard = Hazard(map, what),
            After = map["after"] is { } after ? context.Expression(after, "after", ExpressionPlace.Drawn) : null,
            Shares = map["to"] is YamlMap shares ? PopulationSection.ReadShares(context, shares) : [],
        };
    }

    public Move InPartition(YamlEntry entry)
    {
        var what = $"the entry \"{entry.Name}\"";
        var map = Open(entry, what, ["curve"], ["leaves", "offset", "hazard_ratio", "at_least"]);
        var index = count++;
        var left = states.Axes[0].States[index];
        if (context.Text(context.Required(map, "leaves", what), "leaves") is { } leaves && leaves.Text != left)
        {
            context.Diagnostics.Add(
                leaves.Location,
                $"the entries of a partition leave the states in order, so this one must leave \"{left}\", "
                    + $"not \"{leaves.Text}\""
            );
        }

        var from = new Name(entry.Key.Location, left) { Text = left };
        return new Move(entry.Name, index, entry.Key.Location, from, [new AxisState(0, index + 1)], true, null, null)
        {
            Hazard = Hazard(map, ClockOrigin.Start, -1),
        };
    }

    /// <param name="timings">The keys that say when it happens, of which it needs one.</param>
    private YamlMap Open(YamlEntry entry, string what, string[] timings, string[] others)
    {
        CheckName(entry.Key);
        var faultsBefore = context.Diagnostics.Count;
        var map = context.Map(entry.Value, what, [.. others.Take(2), .. timings, .. others.Skip(2)]);
        if (entry.Value is not YamlMap)
        {
            // That fault has been reported, and a map with no line asks for no keys.
            return new YamlMap(new SourceLocation(""), []);
        }

        var given = Array.FindAll(timings, key => map[key] is not null);
        if (given.Length > 1)
        {
            context.Diagnostics.Add(
                entry.Key.Location,
                $"{what} needs {Article(given[0])} or {Article(given[1])}, not both"
            );
        }
        else if (given.Length == 0 && context.Diagnostics.Count == faultsBefore)
        {
            context.Diagnostics.Add(entry.Key.Location, $"{what} needs {string.Join(" or ", timings.Select(Article))}");
        }

        foreach (var key in CurveKeys.Where(key => given.Length > 0 && map["curve"] is null && map[key] is not null))
        {
            context.Diagnostics.Add(map[key]!.Location, $"{key} goes with a curve, and {what} has none");
        }

        return map;
    }

    private static string Article(string key) => key == "after" ? key : $"a {key}";

    private void CheckName(YamlText name)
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

    private Expression From(YamlMap map, string what)
    {
        if (map["from"] is not YamlList list)
        {
            return context.Expression(context.Required(map, "from", what), "from");
        }

        context.Diagnostics.Add(list.Location, "from is one condition; join states with or, as in well or ill");
        return ParseContext.Constant(list.Location, 0);
    }

    private List<AxisState> Destinations(YamlNode? node)
    {
        List<AxisState> found =
        [
            .. context.Words(node is YamlMap ? null : node, "to").Select(context.State).OfType<AxisState>(),
        ];
        if (node is YamlList { Items: [] } || found.DistinctBy(state => state.Axis).Count() < found.Count)
        {
            context.Diagnostics.Add(node!.Location, "to is one state, or a list of states on different axes");
        }

        return found;
    }

    private Counting? ReadCounting(YamlMap map, bool isRate)
    {
        var counting = map["counting"] is { } written ? TimeSection.ReadCounting(context, written) : null;
        if (counting is { Kind: CountingKind.Simpson })
        {
            context.Diagnostics.Add(counting.Location, "counting may be simpson only under time");
        }
        else if (counting is { Kind: CountingKind.Exact } && !isRate)
        {
            context.Diagnostics.Add(counting.Location, "counting may be exact only on a move with a rate");
        }
        return counting;
    }

    private List<Assignment> Assignments(YamlMap map)
    {
        var assignments = new List<Assignment>();
        foreach (var entry in context.Map(map["set"], "set").Entries)
        {
            var value = context.Expression(entry.Value, $"the new value of \"{entry.Name}\"", ExpressionPlace.Drawn);
            var found = context.Definitions.GetValueOrDefault(entry.Name);
            if (found is { Kind: DefinitionKind.Attribute })
            {
                assignments.Add(new Assignment(found.Index, value));
                continue;
            }

            var attributes = context
                .Definitions.Values.Where(known => known.Kind == DefinitionKind.Attribute)
                .Select(known => known.Name);
            var hint = found is null
                ? Spelling.Hint(entry.Name, attributes)
                : $"; it is {found.Described}, and only an attribute can be set";
            context.Diagnostics.Add(entry.Key.Location, $"there is no attribute \"{entry.Name}\"{hint}");
        }

        return assignments;
    }

    private CurveHazard? Hazard(YamlMap map, string what)
    {
        const string Choices =
            "Its clock runs from start (the baseline), from birth, or from the last move on an axis.";
        if (map["curve"] is not { } curve)
        {
            return null;
        }
        if (map["since"] is null)
        {
            context.Diagnostics.Add(curve.Location, $"{what} has a curve, so it needs \"since\"", Choices);
        }

        var since = context.Text(map["since"], "since");
        var axis = states.FindAxis(since?.Text ?? "");
        if (since is { Text: "birth" } && axis >= 0)
        {
            context.Diagnostics.Add(
                since.Location,
                "\"birth\" is also an axis, so since could mean either; rename the axis"
            );
        }
        else if (since is { Text: not ("start" or "birth") } && axis < 0)
        {
            var hint = context.Definitions.GetValueOrDefault(since.Text) is { Kind: DefinitionKind.State } state
                ? $"; it is a state, so name its axis, \"{states.Axes[state.Axis].Name}\""
                : Spelling.Hint(since.Text, ["start", "birth", .. states.Axes.Select(known => known.Name)]);
            context.Diagnostics.Add(since.Location, $"since cannot be \"{since.Text}\"{hint}", Choices);
        }

        return Hazard(
            map,
            axis >= 0 ? ClockOrigin.Axis
                : since?.Text == "birth" ? ClockOrigin.Birth
                : ClockOrigin.Start,
            axis
        );
    }

    private CurveHazard? Hazard(YamlMap map, ClockOrigin since, int axis) =>
        map["curve"] is not { } curve
            ? null
            : new CurveHazard(
                CurveSection.ReadChoice(context, curve),
                since,
                axis,
                context.Optional(map["offset"], "offset"),
                context.Optional(map["hazard_ratio"], "hazard_ratio"),
                context.Optional(map["at_least"], "at_least")
            );
}
