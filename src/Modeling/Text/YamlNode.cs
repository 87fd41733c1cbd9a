namespace PdSim.Modeling;

internal abstract class YamlNode(Place place)
{
    public Place Place => place;
}

/// <summary>A written <c>null</c>, which removes what a parent defined.</summary>
internal sealed class YamlNull(Place place) : YamlNode(place);

/// <summary>Stands where a value was missing. That has been reported, so readers pass over it.</summary>
internal sealed class YamlMissing(Place place) : YamlNode(place);

/// <param name="place">Where its text begins.</param>
/// <param name="isVerbatim">Whether each character of the text stands at its own offset from the place.</param>
internal sealed class YamlText(Place place, string text, bool isVerbatim) : YamlNode(place)
{
    public string Text => text;

    public bool IsVerbatim => isVerbatim;

    /// <summary>The parent's formula that this one replaces.</summary>
    public YamlText? Replaced { get; init; }
}

internal sealed class YamlList(Place place, IReadOnlyList<YamlNode> items) : YamlNode(place)
{
    public IReadOnlyList<YamlNode> Items => items;
}

internal sealed record YamlEntry(YamlText Key, YamlNode Value)
{
    public string Name => Key.Text;
}

internal sealed class YamlMap(Place place, OrderedDictionary<string, YamlEntry> entries) : YamlNode(place)
{
    public IEnumerable<YamlEntry> Entries => entries.Values;

    public int Count => entries.Count;

    public YamlNode? this[string key] => entries.TryGetValue(key, out var entry) ? entry.Value : null;
}
