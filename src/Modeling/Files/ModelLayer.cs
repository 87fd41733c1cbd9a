using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Files;

/// <summary>One file of a model, before it is merged with the others.</summary>
internal sealed class ModelLayer(string name, byte[] content, YamlMap map, List<ModelLayer> parents)
{
    private HashSet<ModelLayer>? lineage;

    public string Name => name;

    public byte[] Content => content;

    public YamlMap Map => map;

    public List<ModelLayer> Parents => parents;

    /// <summary>Itself and all that it extends. Read it only once the parents are settled.</summary>
    public HashSet<ModelLayer> Lineage => lineage ??= [this, .. parents.SelectMany(parent => parent.Lineage)];

    /// <summary>Whether it is a model, rather than a part that is written to be laid over one.</summary>
    public bool IsWhole => Lineage.Any(layer => layer.Map["states"] is not null);

    /// <summary>The name in the bundle of the data that a <c>file</c> key names.</summary>
    public static string PathOf(YamlText file) =>
        BundlePath.Beside(file.Location.File, TableReader.SplitSheet(file.Text).File);

    /// <summary>Whether two <c>file</c> keys give the same rows, as a file and its copy do.</summary>
    public static bool NameSameData(YamlText one, YamlText other, Func<string, byte[]?> read) =>
        BundlePath.Beside(one.Location.File, one.Text) == BundlePath.Beside(other.Location.File, other.Text)
        || (
            one.Text == other.Text
            // A copy of a model lacks the tables that a later file replaced.
            && (
                read(PathOf(one)) is not { } first
                || read(PathOf(other)) is not { } second
                || first.AsSpan().SequenceEqual(second)
            )
        );

    /// <summary>Leaves out each file that repeats an earlier one, with the same parents and data.</summary>
    public static List<ModelLayer> WithoutCopies(List<ModelLayer> layers, Func<string, byte[]?> read)
    {
        var kept = new List<ModelLayer>();
        var originals = new Dictionary<ModelLayer, ModelLayer>();
        foreach (var layer in layers)
        {
            var own = new ModelLayer(layer.Name, layer.Content, layer.Map, layer.Parents.ConvertAll(p => originals[p]));
            originals[layer] = kept.Find(earlier => own.IsCopyOf(earlier, read)) ?? own;
            if (originals[layer] == own)
            {
                kept.Add(own);
            }
        }

        return kept;
    }

    private static IEnumerable<YamlText> DataFiles(YamlMap within) =>
        within.Entries.SelectMany(entry =>
            entry switch
            {
                { Name: "file", Value: YamlText file } => [file],
                { Value: YamlMap inner } => DataFiles(inner),
                _ => [],
            }
        );

    private bool IsCopyOf(ModelLayer other, Func<string, byte[]?> read) =>
        content.AsSpan().SequenceEqual(other.Content)
        && parents.SequenceEqual(other.Parents)
        && DataFiles(map).Zip(DataFiles(other.Map)).All(pair => NameSameData(pair.First, pair.Second, read));
}
