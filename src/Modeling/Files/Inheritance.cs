using PdSim.Documents;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Files;

/// <summary>A model file merged with its parents.</summary>
/// <param name="Files">The model files, in the order of merging.</param>
/// <param name="ReplacedTables">The tables whose rows a later file replaced.</param>
/// <param name="Layers">What each of those files says itself.</param>
internal sealed record MergedModel(
    YamlMap Root,
    List<string> Files,
    HashSet<string> ReplacedTables,
    List<YamlMap> Layers
);

/// <summary>Carries out <c>extends</c>.</summary>
internal sealed class Inheritance
{
    public const string Inherited = "inherited";

    // The ways to give rows, which replace each other.
    private static readonly string[] RowKeys = ["file", "rows", "matrix"];

    private readonly Func<string, byte[]?> read;
    private readonly Diagnostics diagnostics;
    private readonly OrderedDictionary<string, ModelLayer> expanded = [];
    private readonly OrderedDictionary<string, YamlMap> files = [];
    private bool joinsParents;
    private readonly HashSet<string> replacedTables = [];
    private readonly List<(YamlList Old, YamlList New)> replacedCycles = [];
    private readonly List<(YamlList Old, YamlList New)> replacedCorrelations = [];

    private Inheritance(Func<string, byte[]?> read, Diagnostics diagnostics)
    {
        this.read = read;
        this.diagnostics = diagnostics;
    }

    /// <param name="readData">Gives a table's file, if not <paramref name="read"/>.</param>
    public static MergedModel Merge(
        string entry,
        Func<string, byte[]?> read,
        Diagnostics diagnostics,
        Func<string, byte[]?>? readData = null
    )
    {
        var inheritance = new Inheritance(read, diagnostics);
        inheritance.Expand(
            entry,
            read(entry) ?? throw new InputException($"the model's files do not include \"{entry}\""),
            []
        );
        List<ModelLayer> layers = [.. inheritance.expanded.Values];
        if (inheritance.joinsParents)
        {
            layers = Reconciled(layers, readData ?? read, diagnostics);
        }

        foreach (var layer in layers)
        {
            inheritance.files.Add(layer.Name, layer.Map);
        }

        var root = inheritance.files.Values.Aggregate((YamlMap?)null, (parent, child) =>
            inheritance.MergeMaps(parent, child, [])
        )!;
        inheritance.WarnOfDropped(root);
        diagnostics.Warnings.AddRange(InheritedFigures.Warnings(inheritance.files, root));
        return new MergedModel(
            root,
            [.. inheritance.files.Keys],
            inheritance.replacedTables,
            [.. inheritance.files.Values]
        );
    }

    private static List<ModelLayer> Reconciled(
        List<ModelLayer> layers,
        Func<string, byte[]?> read,
        Diagnostics diagnostics
    )
    {
        // A posterior extends a copy of its model. Without draws a copy has always been merged again, so that stays.
        if (layers.Exists(layer => layer.Map["draws"] is YamlMap))
        {
            layers = ModelLayer.WithoutCopies(layers, read);
        }

        new ParentClashes(layers, read).Report(diagnostics);
        return layers;
    }

    private void Expand(string name, byte[] content, string[] descendants)
    {
        var file = YamlReader.Read(name, content, diagnostics);
        if (file["format"] is YamlText { Text: not "1" } format)
        {
            throw format.Location.Error($"this model has format {format.Text}, and this release reads format 1");
        }

        string[] lineage = [.. descendants, name];
        var parents = file["extends"] switch
        {
            null or YamlNull or YamlMissing => [],
            YamlList list => list.Items,
            var one => [one],
        };
        joinsParents |= parents.Count > 1 && !name.StartsWith(BundlePath.BuiltInFolder, StringComparison.Ordinal);
        var layer = new ModelLayer(name, content, file, []);
        foreach (var written in parents)
        {
            var parent = ParentName(written);
            if (lineage.Contains(parent))
            {
                var circle = lineage.SkipWhile(other => other != parent).Append(parent);
                throw written.Location.Error(
                    $"these files extend each other in a circle: {string.Join(" -> ", circle)}"
                );
            }

            if (lineage.Length > Limits.ExtendsDepth)
            {
                throw written.Location.Error($"extends may be at most {Limits.ExtendsDepth} deep");
            }

            if (!expanded.ContainsKey(parent))
            {
                var parentContent = read(parent)
                    ?? throw written.Location.Error($"there is no file \"{parent}\" to extend");
                Expand(parent, parentContent, lineage);
            }

            layer.Parents.Add(expanded[parent]);
        }

        expanded.Add(name, layer);
    }

    private static string ParentName(YamlNode written) =>
        written switch
        {
            YamlText { Text: var path } when BundlePath.IsModelFile(path) => BundlePath.Beside(
                written.Location.File,
                path
            ),
            YamlText { Text: var name } when ModelFiles.IsBuiltIn(name) => BundlePath.OfBuiltIn(name),
            YamlText { Text: var name } => throw written.Location.Error(
                $"\"{name}\" is neither a built-in model nor a path ending in .yaml"
                    + $"{Spelling.Hint(name, ModelFiles.BuiltInNames)}"
            ),
            _ => throw written.Location.Error(
                "extends takes a built-in model's name, a path ending in .yaml, or a list of them"
            ),
        };

    // To label a parent's plain number, or make it confidential, a child need not repeat it.
    private static YamlMap? PlainValueKept(YamlNode? parent, YamlNode child, string[] path) =>
        path is ["parameters", _]
        && parent is YamlText value
        && child is YamlMap { Count: > 0 } map
        && map.Entries.All(entry => entry.Name is "label" or "confidential")
            ? new YamlMap(
                value.Location,
                new() { ["value"] = new(new YamlText(value.Location, "value", false), value) }
            )
            : null;

    private YamlMap MergeMaps(YamlMap? parent, YamlMap child, string[] path)
    {
        var replacesRows =
            path is ["tables" or "curves" or "covariances" or "draws", _] or ["population", _, "sample"]
            && RowKeys.Any(key => child[key] is not (null or YamlNull));
        if (replacesRows && parent is not null && path[0] == "tables")
        {
            replacedTables.Add(path[1]);
        }

        var entries = new OrderedDictionary<string, YamlEntry>();
        foreach (var entry in parent?.Entries ?? [])
        {
            if (child[entry.Name] is not YamlNull && !(replacesRows && RowKeys.Contains(entry.Name)))
            {
                entries.Add(entry.Name, entry);
            }
        }

        if (InheritedFigures.OutdatesSource(parent, child, path))
        {
            entries.Remove("source");
        }

        foreach (var entry in child.Entries.Where(entry => entry.Value is not YamlNull))
        {
            string[] within = [.. path, entry.Name];
            var old = PlainValueKept(parent?[entry.Name], entry.Value, within) ?? parent?[entry.Name];
            entries[entry.Name] = entry with { Value = MergeValues(old, entry.Value, within) };
        }

        return new YamlMap(child.Location, entries);
    }

    private YamlNode MergeValues(YamlNode? parent, YamlNode child, string[] path) =>
        (path, parent, child) switch
        {
            (["curves", _], _, YamlMap curve) when curve["family"] is not null => MergeMaps(null, curve, path),
            (_, _, YamlMap map) => MergeMaps(parent as YamlMap, map, path),
            (["attributes", _], _, YamlText start) => MergeMaps(parent as YamlMap, YamlMap.Of("start", start), path),
            (["formulas", _], YamlText replaced, YamlText text) => new YamlText(
                text.Location,
                text.Text,
                text.IsVerbatim
            )
            {
                Replaced = replaced,
            },
            (["cycle"], _, YamlList steps) => Replace(parent, Splice(parent as YamlList, steps), replacedCycles),
            (["correlations"], _, YamlList pairs) => Replace(parent, pairs, replacedCorrelations),
            (["perspectives", _], _, YamlList categories) => Splice(parent as YamlList, categories),
            _ => child,
        };

    private static YamlList Replace(YamlNode? parent, YamlList child, List<(YamlList, YamlList)> replaced)
    {
        if (parent is YamlList old)
        {
            replaced.Add((old, child));
        }

        return child;
    }

    // What one file drops, a later one may put back.
    private void WarnOfDropped(YamlMap root)
    {
        static IEnumerable<string> Moves(YamlList cycle) =>
            cycle.Items.OfType<YamlMap>().SelectMany(step => step.Entries).Select(move => move.Name);

        // A table of draws holds its columns' correlations, and none may be listed for them.
        bool IsFromDraws(YamlText name) =>
            ((root["parameters"] as YamlMap)?[name.Text] as YamlMap)?["distribution"] is YamlText distribution
            && distribution.Text.TrimStart().StartsWith("draws", StringComparison.Ordinal);
        IEnumerable<string> Pairs(YamlList list) =>
            list
                .Items.OfType<YamlList>()
                .Where(pair => !pair.Items.Take(2).OfType<YamlText>().Any(IsFromDraws))
                .Select(pair =>
                    string.Join(
                        " with ",
                        pair.Items.Take(2).OfType<YamlText>().Select(name => name.Text).Order(StringComparer.Ordinal)
                    )
                );

        foreach (var (old, cycle) in replacedCycles)
        {
            if (
                root["cycle"] is YamlList last
                && Moves(old).Except(Moves(cycle)).Except(Moves(last)).ToList() is [_, ..] dropped
            )
            {
                diagnostics.Warnings.Add(
                    $"{cycle.Location}: this cycle replaces its parent's, which drops {PlainText.List(dropped)}. "
                        + $"To keep the parent's steps, put \"{Inherited}\" in the list."
                );
            }
        }

        foreach (var (old, pairs) in replacedCorrelations)
        {
            if (
                root["correlations"] is YamlList last
                && Pairs(old).Except(Pairs(pairs)).Except(Pairs(last)).ToList() is [_, ..] dropped
            )
            {
                diagnostics.Warnings.Add(
                    $"{pairs.Location}: these correlations replace those at {old.Location}, "
                        + $"which drops {PlainText.List(dropped, 3)}. To keep them, list them all in the last file."
                );
            }
        }
    }

    private YamlList Splice(YamlList? parent, YamlList child)
    {
        var items = new List<YamlNode>();
        var isSpliced = false;
        foreach (var item in child.Items)
        {
            if (item is not YamlText { Text: Inherited })
            {
                items.Add(item);
            }
            else if (parent is null || isSpliced)
            {
                diagnostics.Add(
                    item.Location,
                    parent is null
                        ? $"\"{Inherited}\" stands for a parent's list, but no parent has this one"
                        : $"\"{Inherited}\" may stand only once in a list"
                );
            }
            else
            {
                items.AddRange(parent.Items);
                isSpliced = true;
            }
        }

        return new YamlList(child.Location, items);
    }
}
