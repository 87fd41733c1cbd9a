using PdSim.Documents;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>cycle</c>, <c>events</c> or <c>partition</c>, of which a model has one.</summary>
internal static class StructureSection
{
    // In the order of Structure.
    private static readonly string[] Keys = ["cycle", "events", "partition"];

    /// <summary>The key that rules out the exact method; null if there is none.</summary>
    public static YamlText? NeedsIndividuals(YamlMap root)
    {
        var intakes = (root["population"] as YamlMap)?.Entries.Select(entry => entry.Value).OfType<YamlMap>() ?? [];
        return root
            .Entries.Where(entry =>
                entry is { Name: "attributes", Value: YamlMap { Count: > 0 } } or { Name: "events" }
            )
            .Concat(intakes.SelectMany(intake => intake.Entries).Where(entry => entry.Name == "sample"))
            .FirstOrDefault()
            ?.Key;
    }

    public static (Structure Structure, List<Step> Steps) Read(ParseContext context, YamlMap root, StateSpace states)
    {
        var given = root.Entries.Where(entry => Keys.Contains(entry.Name)).ToList();
        if (given is [var first, var second, ..])
        {
            throw second.Key.Location.Error(
                $"a model has only one of cycle, events and partition, and this one has {first.Name} and {second.Name}",
                $"To replace a parent's, write \"{first.Name}: null\"."
            );
        }

        var structure = given is [var only] ? (Structure)Array.IndexOf(Keys, only.Name) : Structure.Cycle;
        var moves = new MoveReader(context, states);
        var steps = structure switch
        {
            Structure.Events => [ReadEvents(context, root, moves)],
            Structure.Partition => ReadPartition(context, root, states, moves),
            _ => ReadCycle(context, context.Required(root, "cycle", "a model"), moves),
        };
        return (structure, steps.FindAll(step => step.Moves.Count > 0));
    }

    private static List<Step> ReadCycle(ParseContext context, YamlNode node, MoveReader moves)
    {
        if (node is YamlMap)
        {
            context.Diagnostics.Add(node.Location, "cycle must be a list of steps; start each step with \"- \"");
        }

        var items = node is YamlMap ? [node] : context.List(node, "cycle");
        return [.. items.Select(item => new Step([.. context.Map(item, "a step").Entries.Select(moves.InCycle)]))];
    }

    private static Step ReadEvents(ParseContext context, YamlMap root, MoveReader moves)
    {
        foreach (var (section, key) in new[] { ("time", "counting"), ("time", "clock"), ("discount", "at") })
        {
            if ((root[section] as YamlMap)?[key] is { } written)
            {
                context.Diagnostics.Add(
                    written.Location,
                    $"{section}.{key} has no meaning under events, where time and discounting are continuous",
                    $"Remove it, or if a parent has it, write \"{key}: null\"."
                );
            }
        }

        if (root["events"] is YamlList list)
        {
            throw list.Location.Error(
                "events maps each name to its event, with no \"- \" before it, since events have no steps"
            );
        }
        return new Step([.. context.Map(root["events"], "events").Entries.Select(moves.AsEvent)]);
    }

    private static List<Step> ReadPartition(ParseContext context, YamlMap root, StateSpace states, MoveReader moves)
    {
        var map = context.Map(root["partition"], "partition");
        var population = root["population"] as YamlMap;
        if (
            (NeedsIndividuals(root) ?? population?["entrants"] ?? (population?["baseline"] as YamlMap)?["start"]) is
            { } other
        )
        {
            throw other.Location.Error(
                "a partition follows one cohort from its first state, so it cannot have attributes, a "
                    + "sample, entrants or start"
            );
        }

        if (
            states.Axes is not [var axis]
            || map.Count == 0
            || axis.States.Count != map.Count + 1
            || !states.Dead.SetEquals([map.Count])
        )
        {
            throw map.Location.Error(
                $"a partition of {PlainText.Count(map.Count, "entry", "entries")} needs one axis of "
                    + $"{map.Count + 1} states: those that are left, in order, and then one dead state",
                "For example, states: {health: [stable, progressed, dead]} with dead: [dead]."
            );
        }

        return [.. map.Entries.Select(entry => new Step([moves.InPartition(entry)]))];
    }
}
