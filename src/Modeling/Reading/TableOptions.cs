namespace PdSim.Modeling;

/// <summary>What a model says about one table, before its rows are read.</summary>
/// <param name="Columns">The header of each name: one, or else the women's and the men's.</param>
internal sealed record TableOptions(
    string Name,
    List<YamlText> Keys,
    YamlText? File,
    YamlText? Rows,
    string? Source,
    List<YamlText> HoldLast,
    YamlText? Interpolate,
    OrderedDictionary<string, YamlText[]> Columns,
    List<(YamlText Header, List<YamlText> Values)> Where,
    List<YamlText> Spread)
{
    public Place Place => (File ?? Rows)!.Place;

    public bool HasColumnsBySex => Columns.Values.Any(headers => headers.Length > 1);

    /// <summary>Null if they are faulty.</summary>
    public static TableOptions? Read(Reading reading, YamlEntry entry)
    {
        var (what, faultsBefore) = ($"the table \"{entry.Name}\"", reading.Findings.Count);
        var map = reading.Map(entry.Value, what, "keys", "file", "rows", "source", "hold_last", "interpolate", "columns", "where", "spread");
        if (entry.Value is not YamlMap)
        {
            return null;
        }

        var options = new TableOptions(
            entry.Name,
            reading.Words(reading.Required(map, "keys", what), "keys"),
            reading.Text(map["file"], "file"),
            reading.Text(map["rows"], "rows"),
            reading.Text(map["source"], "source")?.Text.Trim(),
            reading.Words(map["hold_last"], "hold_last"),
            reading.Text(map["interpolate"], "interpolate"),
            new(reading.Map(map["columns"], "columns").Entries.Select(column => KeyValuePair.Create(column.Name, Headers(reading, column.Value)))),
            [.. reading.Map(map["where"], "where").Entries.Select(filter => (filter.Key, reading.Words(filter.Value, "a value under where")))],
            reading.Words(map["spread"], "spread"));
        if ((options.File is null) == (options.Rows is null))
        {
            reading.Findings.Add(entry.Key.Place, $"{what} needs either a file or rows");
            return null;
        }

        if (options.HasColumnsBySex && !options.Keys.Exists(key => key.Text == "sex"))
        {
            options.Keys.Add(new YamlText(options.Place, "sex", false));
        }

        foreach (var word in options.HoldLast.Append(options.Interpolate).OfType<YamlText>().Where(word => !options.Keys.Exists(key => key.Text == word.Text)))
        {
            reading.Findings.Add(word.Place, $"\"{word.Text}\" is not a key of {what}{Spelling.Hint(word.Text, options.Keys.Select(key => key.Text))}");
        }

        return reading.Findings.Count == faultsBefore && !reading.Findings.IsFull && !options.Columns.Values.Any(headers => headers.Length == 0) ? options : null;
    }

    private static YamlText[] Headers(Reading reading, YamlNode node)
    {
        if (node is not YamlMap)
        {
            return reading.Text(node, "a header") is { } header ? [header] : [];
        }

        var map = reading.Map(node, "a column for each sex", "female", "male");
        YamlText? Header(string sex) => reading.Text(reading.Required(map, sex, "a column for each sex"), "a header");
        return (Header("female"), Header("male")) is ({ } female, { } male) ? [female, male] : [];
    }
}
