using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Puts each <c>sample</c> under <c>population</c> in the place of its ages and people.</summary>
/// <param name="files">The model files, in the order of merging.</param>
internal sealed class SampleSection(
    ParseContext context,
    StateSpace states,
    List<Trait> traits,
    List<PersonAttribute> attributes,
    List<string> files,
    Func<string, byte[]?> fileOf
)
{
    private static readonly string[] Replaced = ["ages", "people"];

    public Population Read(YamlMap root, Population population) =>
        population with
        {
            Baseline = Read(root, population.Baseline, population.Sexes),
            Entrants = population.Entrants is null ? null : Read(root, population.Entrants, population.Sexes),
        };

    private Intake Read(YamlMap root, Intake intake, IReadOnlyList<Sex> sexes)
    {
        if ((root["population"] as YamlMap)?[intake.Name] is not YamlMap map || map["sample"] is not { } node)
        {
            return intake;
        }

        foreach (var key in Replaced.Where(key => map[key] is not null))
        {
            context.Diagnostics.Add(
                map[key]!.Location,
                $"a sample takes the place of {key}, so {intake.Name} cannot have both",
                files.IndexOf(map[key]!.Location.File).CompareTo(files.IndexOf(node.Location.File)) switch
                {
                    < 0 => $"To remove a parent's, write \"{key}: null\".",
                    > 0 => "To remove a parent's sample, write \"sample: null\".",
                    _ => "Remove one of them.",
                }
            );
        }

        SampleVariable[] variables =
        [
            .. traits.Select((trait, index) => new SampleVariable(trait.Name, new(VariableKind.Trait, index), true)),
            .. attributes.Select(
                (attribute, index) =>
                    new SampleVariable(attribute.Name, new(VariableKind.Attribute, index), attribute.Start is not null)
            ),
            .. states.Axes.Select(
                (axis, index) =>
                    new SampleVariable(
                        axis.Name,
                        new(VariableKind.Axis, index),
                        intake.Start.Any(share => share.State.Axis == index),
                        axis.States
                    )
            ),
        ];
        if (context.Diagnostics.Try(() => SampleReader.Read(context, node, sexes, variables, fileOf)) is not { } sample)
        {
            context.HasLostNames = true;
            return intake;
        }

        return intake with
        {
            Sample = sample,
            FirstAge = ParseContext.Constant(sample.Location, Math.Floor(sample.Ages.Min())),
            LastAge = ParseContext.Constant(sample.Location, Math.Floor(sample.Ages.Max())),
            People = ParseContext.Constant(sample.Location, 1),
        };
    }
}
