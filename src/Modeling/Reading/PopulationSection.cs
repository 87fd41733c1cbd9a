using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>states</c>, <c>dead</c>, <c>traits</c> and <c>population</c>.</summary>
internal static class PopulationSection
{
    public static StateSpace ReadStates(ParseContext context, YamlMap root)
    {
        var node = context.Required(root, "states", "a model");
        if (node is YamlList)
        {
            throw node.Location.Error(
                "states maps each axis to its states; write, for example, states: {health: [well, ill, dead]}"
            );
        }

        var map = context.Map(node, "states");
        var most = StructureSection.NeedsIndividuals(root) is null ? Limits.Axes : Limits.TraitsOrAxesOfPeople;
        if (map.Count > most)
        {
            throw map.Location.Error($"a model may have at most {most} axes, and this one has {map.Count}");
        }

        var axes = new List<StateAxis>();
        foreach (var entry in map.Entries)
        {
            if (context.IsName(entry.Name, entry.Key.Location, "an axis") && BuiltInNames.IsReserved(entry.Name))
            {
                context.Diagnostics.Add(
                    entry.Key.Location,
                    $"\"{entry.Name}\" is a reserved name, so it cannot name an axis; choose another"
                );
            }

            var words = context.Words(entry.Value, $"the axis \"{entry.Name}\"");
            if (words.Count is 0 or > Limits.States)
            {
                throw entry.Key.Location.Error(
                    $"the axis \"{entry.Name}\" must have from 1 state to the limit of {Limits.States:N0}"
                );
            }

            foreach (var (index, word) in words.Index())
            {
                context.Define(
                    new Definition(word.Text, DefinitionKind.State, word.Location) { Axis = axes.Count, Index = index }
                );
            }

            axes.Add(new StateAxis(entry.Name, [.. words.Select(word => word.Text)]));
        }

        if (axes.Count == 0)
        {
            context.HasLostNames = true;
            if (node is YamlMap)
            {
                context.Diagnostics.Add(node.Location, "states needs at least one axis, such as health: [well, dead]");
            }
        }

        return new StateSpace(axes, ReadDead(context, root, axes));
    }

    public static List<Trait> ReadTraits(ParseContext context, YamlMap root)
    {
        var map = context.Map(root["traits"], "traits");
        var most = StructureSection.NeedsIndividuals(root) is null ? Limits.Traits : Limits.TraitsOrAxesOfPeople;
        if (map.Count > most)
        {
            throw map.Location.Error($"a model may have at most {most} traits, and this one has {map.Count}");
        }

        var traits = new List<Trait>();
        foreach (var entry in map.Entries)
        {
            context.Define(
                new Definition(entry.Name, DefinitionKind.Trait, entry.Key.Location) { Index = traits.Count }
            );
            traits.Add(new Trait(entry.Name, context.Expression(entry.Value, $"the prevalence of \"{entry.Name}\"")));
        }

        return traits;
    }

    public static Population Read(ParseContext context, YamlMap root)
    {
        var map = context.Map(root["population"], "population", "sexes", "baseline", "entrants");
        List<Sex> sexes =
        [
            .. context
                .Words(map["sexes"], "sexes")
                .Select(word => (Sex)context.Choice(word, "a sex", "female", "male")),
        ];
        if (map["sexes"] is YamlList { Items: [] } none)
        {
            context.Diagnostics.Add(none.Location, "sexes needs female, male or both");
        }

        return new Population(
            sexes.Count == 0 ? [Sex.Female] : sexes,
            ReadIntake(context, map["baseline"], "baseline", root.Location),
            map["entrants"] is { } entrants ? ReadIntake(context, entrants, "entrants", root.Location) : null
        );
    }

    /// <summary>Reads <c>state: share</c> pairs.</summary>
    public static List<StateShare> ReadShares(ParseContext context, YamlMap map)
    {
        var shares = new List<StateShare>();
        foreach (var entry in map.Entries)
        {
            var share = entry.Value is YamlText { Text: "rest" }
                ? null
                : context.Expression(entry.Value, $"the share of \"{entry.Name}\"");
            if (context.State(entry.Key) is { } state)
            {
                shares.Add(new StateShare(entry.Key.Location, state, share));
            }
        }

        return shares;
    }

    private static HashSet<int> ReadDead(ParseContext context, YamlMap root, List<StateAxis> axes)
    {
        var dead = new HashSet<int>();
        foreach (var word in context.Words(root["dead"], "dead"))
        {
            switch (context.State(word))
            {
                case { Axis: 0, Index: 0 }:
                    context.Diagnostics.Add(
                        word.Location,
                        $"\"{word.Text}\" is the first state, in which people start, so it cannot be dead; "
                            + "put a living state first"
                    );
                    break;
                case { Axis: 0 } state:
                    dead.Add(state.Index);
                    break;
                case not null:
                    context.Diagnostics.Add(
                        word.Location,
                        $"a dead state must be on the first axis, \"{axes[0].Name}\""
                    );
                    break;
            }
        }

        var living = axes.FirstOrDefault()
            ?.States.Where((_, index) => !dead.Contains(index))
            .FirstOrDefault(state => state.ToLowerInvariant() is "dead" or "death" or "died");
        if (living is not null)
        {
            context.Diagnostics.Warnings.Add(
                $"{context.Definitions.GetValueOrDefault(living)?.Location}: people in \"{living}\" count as alive, "
                    + "because it is not listed under dead."
            );
        }

        return dead;
    }

    private static Intake ReadIntake(ParseContext context, YamlNode? node, string name, SourceLocation file)
    {
        var map = context.Map(node, name, "ages", "people", "total", "start", "sample");
        var location = node?.Location ?? file;
        if (
            map["ages"] is YamlList { Items.Count: not 2 } or YamlMap
            || (
                map["ages"] is YamlText { Text: var text }
                && KeyBand.TryParse(text, out var band)
                && band.High > band.Low + 1
            )
        )
        {
            context.Diagnostics.Add(map["ages"]!.Location, "ages is one age, or [first, last]");
        }

        var (first, last) = map["ages"] switch
        {
            YamlList { Items: [var from, var to] } => (
                context.Expression(from, "an age"),
                context.Expression(to, "an age")
            ),
            YamlText one => (context.Expression(one, "ages"), null),
            _ => (ParseContext.Constant(location, 0), (Expression?)null),
        };
        return new Intake(
            name,
            first,
            last,
            context.Optional(map["people"], "people") ?? ParseContext.Constant(location, 1),
            context.Optional(map["total"], "total"),
            ReadShares(context, context.Map(map["start"], "start"))
        );
    }
}
