namespace PdSim.Modeling.Text;

internal abstract class YamlNode(SourceLocation location)
{
    public SourceLocation Location => location;
}

/// <summary>A written <c>null</c>, which removes what a parent defined.</summary>
internal sealed class YamlNull(SourceLocation location) : YamlNode(location);

/// <summary>Stands where a value was missing. That has been reported, so readers pass over it.</summary>
internal sealed class YamlMissing(SourceLocation location) : YamlNode(location);

/// <param name="location">Where its text begins.</param>
/// <param name="isVerbatim">Whether each character of the text stands at its own offset from the location.</param>
internal sealed class YamlText(SourceLocation location, string text, bool isVerbatim) : YamlNode(location)
{
    public string Text => text;

    public bool IsVerbatim => isVerbatim;

    /// <summary>The parent's formula that this one replaces.</summary>
    public YamlText? Replaced { get; init; }
}

internal sealed class YamlList(SourceLocation location, IReadOnlyList<YamlNode> items) : YamlNode(location)
{
    public IReadOnlyList<YamlNode> Items => items;
}

internal sealed record YamlEntry(YamlText Key, YamlNode Value)
{
    public string Name => Key.Text;
}

internal sealed class YamlMap(SourceLocation location, OrderedDictionary<string, YamlEntry> entries)
    : YamlNode(location)
{
    /// <summary>A mapping of one key, which a short form stands for.</summary>
    public static YamlMap Of(string key, YamlNode value) =>
        new(value.Location, new() { [key] = new YamlEntry(new YamlText(value.Location, key, false), value) });

    public IEnumerable<YamlEntry> Entries => entries.Values;

    public int Count => entries.Count;

    public YamlNode? this[string key] => entries.TryGetValue(key, out var entry) ? entry.Value : null;
}
