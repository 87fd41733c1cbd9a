using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>attributes</c>.</summary>
internal static class AttributeSection
{
    public static List<PersonAttribute> Read(ParseContext context, YamlMap root)
    {
        var map = context.Map(root["attributes"], "attributes");
        if (map.Count > Limits.Attributes)
        {
            throw map.Location.Error(
                $"a model may have at most {Limits.Attributes} attributes, and this one has {map.Count}"
            );
        }

        var attributes = new List<PersonAttribute>();
        foreach (var entry in map.Entries)
        {
            context.Define(
                new Definition(entry.Name, DefinitionKind.Attribute, entry.Key.Location) { Index = attributes.Count }
            );
            var keys = context.Map(entry.Value, $"the attribute \"{entry.Name}\"", "start", "each_cycle");
            Expression? Drawn(string key) =>
                keys[key] is { } node ? context.Expression(node, key, ExpressionPlace.Drawn) : null;
            attributes.Add(new PersonAttribute(entry.Name, entry.Key.Location, Drawn("start"), Drawn("each_cycle")));
        }

        return attributes;
    }

    /// <summary>Reports an attribute that some people would enter without.</summary>
    public static void CheckStarts(ParseContext context, List<PersonAttribute> attributes, Population population)
    {
        foreach (var (index, attribute) in attributes.Index().Where(entry => entry.Item.Start is null))
        {
            var variable = new Variable(VariableKind.Attribute, index);
            foreach (
                var intake in population.Intakes.Where(intake =>
                    intake.Sample?.Given.ContainsKey(variable) != true && !context.HasLostNames
                )
            )
            {
                context.Diagnostics.Add(
                    attribute.Location,
                    $"the attribute \"{attribute.Name}\" has no start, and no sample under {intake.Name} has "
                        + "a column for it",
                    "Give it a start, or name its column under the sample's columns."
                );
            }
        }
    }
}
