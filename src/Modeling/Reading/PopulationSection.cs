namespace PdSim.Modeling;

/// <summary>Reads <c>states</c>, <c>dead</c>, <c>traits</c> and <c>population</c>.</summary>
internal static class PopulationSection
{
    public static StateSpace ReadStates(Reading reading, YamlMap root)
    {
        var node = reading.Required(root, "states", "a model");
        if (node is YamlList)
        {
            throw node.Place.Error("states maps each axis to its states; write, for example, states: {health: [well, ill, dead]}");
        }

        var map = reading.Map(node, "states");
        if (map.Count > Limits.Axes)
        {
            throw map.Place.Error($"a model may have at most {Limits.Axes} axes, and this one has {map.Count}");
        }

        var axes = new List<StateAxis>();
        foreach (var entry in map.Entries)
        {
            if (reading.IsName(entry.Name, entry.Key.Place, "an axis") && BuiltInNames.IsReserved(entry.Name))
            {
                reading.Findings.Add(entry.Key.Place, $"\"{entry.Name}\" is a reserved name, so it cannot name an axis; choose another");
            }

            var words = reading.Words(entry.Value, $"the axis \"{entry.Name}\"");
            if (words.Count is 0 or > Limits.States)
            {
                throw entry.Key.Place.Error($"the axis \"{entry.Name}\" must have from 1 state to the limit of {Limits.States:N0}");
            }

            axes.Add(new StateAxis(entry.Name, [.. words.Select((word, index) => reading.Define(new Definition(word.Text, DefinitionKind.State, word.Place) { Axis = axes.Count, Index = index }).Name)]));
        }

        if (axes.Count == 0)
        {
            reading.HasLostNames = true;
            if (node is YamlMap)
            {
                reading.Findings.Add(node.Place, "states needs at least one axis, such as health: [well, dead]");
            }
        }

        return new StateSpace(axes, ReadDead(reading, root, axes));
    }

    public static List<Trait> ReadTraits(Reading reading, YamlMap root)
    {
        var map = reading.Map(root["traits"], "traits");
        if (map.Count > Limits.Traits)
        {
            throw map.Place.Error($"a model may have at most {Limits.Traits} traits, and this one has {map.Count}");
        }

        return
        [
            .. map.Entries.Select((entry, index) => new Trait(
                reading.Define(new Definition(entry.Name, DefinitionKind.Trait, entry.Key.Place) { Index = index }).Name,
                reading.Expression(entry.Value, $"the prevalence of \"{entry.Name}\""))),
        ];
    }

    public static Population Read(Reading reading, YamlMap root)
    {
        var map = reading.Map(root["population"], "population", "sexes", "baseline", "entrants");
        List<Sex> sexes = [.. reading.Words(map["sexes"], "sexes").Select(word => (Sex)reading.Choice(word, "a sex", "female", "male"))];
        if (map["sexes"] is YamlList { Items: [] } none)
        {
            reading.Findings.Add(none.Place, "sexes needs female, male or both");
        }

        return new Population(
            sexes.Count == 0 ? [Sex.Female] : sexes,
            ReadIntake(reading, map["baseline"], "baseline", root.Place),
            map["entrants"] is { } entrants ? ReadIntake(reading, entrants, "entrants", root.Place) : null);
    }

    private static HashSet<int> ReadDead(Reading reading, YamlMap root, List<StateAxis> axes)
    {
        var dead = new HashSet<int>();
        foreach (var word in reading.Words(root["dead"], "dead"))
        {
            switch (reading.State(word))
            {
                case { Axis: 0, Index: 0 }:
                    reading.Findings.Add(word.Place, $"\"{word.Text}\" is the first state, in which people start, so it cannot be dead; put a living state first");
                    break;
                case { Axis: 0 } state:
                    dead.Add(state.Index);
                    break;
                case not null:
                    reading.Findings.Add(word.Place, $"a dead state must be on the first axis, \"{axes[0].Name}\"");
                    break;
            }
        }

        if (axes is [var first, ..] && first.States.Where((_, index) => !dead.Contains(index)).FirstOrDefault(state => state.ToLowerInvariant() is "dead" or "death" or "died") is { } living)
        {
            reading.Findings.Warnings.Add($"{reading.Definitions.GetValueOrDefault(living)?.Place}: people in \"{living}\" count as alive, because it is not listed under dead.");
        }

        return dead;
    }

    private static Intake ReadIntake(Reading reading, YamlNode? node, string name, Place file)
    {
        var map = reading.Map(node, name, "ages", "people", "total", "start");
        var place = node?.Place ?? file;
        if (map["ages"] is YamlList { Items.Count: not 2 } or YamlMap || (map["ages"] is YamlText { Text: var text } && Tables.KeyBand.TryParse(text, out var band) && band.High > band.Low + 1))
        {
            reading.Findings.Add(map["ages"]!.Place, "ages is one age, or [first, last]");
        }

        var (first, last) = map["ages"] switch
        {
            YamlList { Items: [var from, var to] } => (reading.Expression(from, "an age"), reading.Expression(to, "an age")),
            YamlText one => (reading.Expression(one, "ages"), null),
            _ => (Reading.Constant(place, 0), (Expression?)null),
        };
        var start = new List<StartShare>();
        foreach (var entry in reading.Map(map["start"], "start").Entries)
        {
            var share = entry.Value is YamlText { Text: "rest" } ? null : reading.Expression(entry.Value, $"the share of \"{entry.Name}\"");
            if (reading.State(entry.Key) is { } state)
            {
                start.Add(new StartShare(entry.Key.Place, state, share));
            }
        }

        return new Intake(name, first, last, reading.Optional(map["people"], "people") ?? Reading.Constant(place, 1), reading.Optional(map["total"], "total"), start);
    }
}
