using PdSim.Documents;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Files;

/// <summary>Finds what two files both define, differently, where neither extends the other.</summary>
/// <param name="layers">In the order of merging.</param>
internal sealed class ParentClashes(List<ModelLayer> layers, Func<string, byte[]?> read)
{
    private const int MostNamed = 3;

    // Each of these is fitted as a whole, so a mixture of two means nothing.
    private static readonly string[] Fitted = ["curves", "covariances", "draws"];
    private static readonly string[] Remarks = ["label", "source", "confidential"];
    private static readonly string[] RowKeys = ["file", "rows", "matrix"];

    public void Report(Diagnostics diagnostics)
    {
        foreach (var (index, later) in layers.Index())
        {
            foreach (var earlier in layers.Take(index).Where(layer => !later.Lineage.Contains(layer)))
            {
                Report(earlier, later, diagnostics);
            }
        }
    }

    private static string Named(IEnumerable<Clash> clashes) =>
        PlainText.List(clashes.Select(clash => $"{clash.Section}.{clash.Entry.Name}"), MostNamed);

    private static YamlNode? Written(ModelLayer layer, string section, string name) =>
        layer.Map[section] is YamlNull removed ? removed : (layer.Map[section] as YamlMap)?[name];

    private static YamlMap LongForm(string section, YamlNode node) =>
        node as YamlMap ?? YamlMap.Of(section == "attributes" ? "start" : "value", node);

    private static string Aspect(string key) => RowKeys.Contains(key) ? RowKeys[0] : key;

    private static bool Settles(YamlNode? written, List<string> keys) =>
        written is YamlMap map
            ? (map["family"] ?? map["value"]) is not null
                || !keys.Except(map.Entries.Select(entry => Aspect(entry.Name))).Any()
            : written is not null;

    private void Report(ModelLayer earlier, ModelLayer later, Diagnostics diagnostics)
    {
        var clashes = Between(earlier, later).ToList();
        var fitted = clashes.FindAll(clash => Fitted.Contains(clash.Section));
        if (clashes.Count == 0 || (IsLaidOver(earlier, later) && (fitted.Count == 0 || earlier.IsWhole)))
        {
            return;
        }

        var joint = layers.First(layer => layer.Lineage.Contains(earlier) && layer.Lineage.Contains(later));
        if (fitted.Count > 0)
        {
            diagnostics.Add(
                fitted[0].Entry.Key.Location,
                $"{earlier.Name} also defines {Named(fitted)}, differently, and {joint.Name} can have only one of each",
                fitted[0].Section == "draws"
                    ? "Rename one table, and its uses in that file. For two posteriors, it is better to calibrate "
                        + "the first's calibrated.yaml to the second's data."
                    : "Give them different names, as survival fit does with --prefix, or extend only one of the files."
            );
            return;
        }

        var repeated = earlier.Lineage.FirstOrDefault(layer =>
            layer != earlier && Path.GetFileName(layer.Name) == Path.GetFileName(later.Name)
        );
        diagnostics.Warnings.Add(
            $"{clashes[0].Entry.Key.Location}: this replaces what {earlier.Name} gives for {Named(clashes)}, though "
                + "neither file extends the other. "
                + (
                    repeated is null
                        ? $"If they are different things, rename one; if not, write the one you mean in {joint.Name}."
                        : $"{earlier.Name} builds on {repeated.Name}, which is merged as another file. To keep its "
                            + $"changes, extend {earlier.Name} in place of {later.Name}."
                )
        );
    }

    /// <summary>Whether a part follows a whole model in a list of parents, which is how a part changes one.</summary>
    private bool IsLaidOver(ModelLayer earlier, ModelLayer later)
    {
        bool IsInAModel(ModelLayer one, ModelLayer without) =>
            layers.Exists(layer => layer.IsWhole && layer.Lineage.Contains(one) && !layer.Lineage.Contains(without));

        return IsInAModel(earlier, without: later) && !IsInAModel(later, without: earlier);
    }

    private IEnumerable<Clash> Between(ModelLayer earlier, ModelLayer later)
    {
        var deciders = layers
            .Where((layer, index) => index < layers.IndexOf(later) || layer.Lineage.Contains(later))
            .Where(layer => layer != earlier && layer.Lineage.Contains(earlier))
            .ToList();
        return from section in later.Map.Entries
            where section.Name != "labels"
            from entry in (section.Value as YamlMap)?.Entries ?? []
            let old = Written(earlier, section.Name, entry.Name)
            where old is not (null or YamlNull) && entry.Value is not YamlNull
            let keys = Disputed(LongForm(section.Name, old), LongForm(section.Name, entry.Value), section.Name)
            where keys.Count > 0 && !deciders.Exists(layer => Settles(Written(layer, section.Name, entry.Name), keys))
            select new Clash(section.Name, entry);
    }

    /// <summary>The keys that both give, differently.</summary>
    private List<string> Disputed(YamlMap old, YamlMap given, string section)
    {
        var keys = old
            .Entries.Where(entry => !Remarks.Contains(entry.Name))
            .Join(given.Entries, entry => Aspect(entry.Name), entry => Aspect(entry.Name), (one, other) => (one, other))
            .Where(pair => pair.one.Name != pair.other.Name || Differ(pair.one.Value, pair.other.Value, pair.one.Name))
            .Select(pair => Aspect(pair.one.Name))
            .ToList();
        var replacesCurve =
            section == "curves"
            && (given["family"] ?? given["value"]) is not null
            && old.Entries.Any(entry => !Remarks.Contains(entry.Name) && given[entry.Name] is null);
        return replacesCurve ? [.. keys, "family"] : keys;
    }

    private bool Differ(YamlNode old, YamlNode given, string key) =>
        (old, given) switch
        {
            (YamlText one, YamlText other) when key == "file" => !ModelLayer.NameSameData(one, other, read),
            (YamlText one, YamlText other) => !InheritedFigures.IsSame(one, other),
            (YamlList one, YamlList other) => !other.Items.Any(item => item is YamlText { Text: Inheritance.Inherited })
                && (
                    one.Items.Count != other.Items.Count
                    || one.Items.Zip(other.Items).Any(pair => Differ(pair.First, pair.Second, ""))
                ),
            (YamlMap one, YamlMap other) => Disputed(one, other, "").Count > 0,
            _ => old.GetType() != given.GetType(),
        };

    private sealed record Clash(string Section, YamlEntry Entry);
}
