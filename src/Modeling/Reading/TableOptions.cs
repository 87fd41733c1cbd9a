using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>What a model says about one table, before its rows are read.</summary>
/// <param name="Columns">The header of each name: one, or else the women's and the men's.</param>
/// <param name="Spread">Null if the model does not say.</param>
internal sealed record TableOptions(
    string Name,
    List<YamlText> Keys,
    RowSource Origin,
    string? Source,
    List<YamlText> HoldLast,
    YamlText? Interpolate,
    OrderedDictionary<string, YamlText[]> Columns,
    TableAcross? Across,
    List<YamlText>? Spread
)
{
    public SourceLocation Location => Origin.Location;

    public bool HasColumnsBySex => Columns.Values.Any(headers => headers.Length > 1);

    /// <summary>Null if they are faulty.</summary>
    public static TableOptions? Read(ParseContext context, YamlEntry entry)
    {
        var what = $"the table \"{entry.Name}\"";
        var faultsBefore = context.Diagnostics.Count;
        var map = context.Map(
            entry.Value,
            what,
            [
                "keys",
                .. RowSource.Keys,
                "source",
                "hold_last",
                "interpolate",
                "columns",
                "across",
                "spread",
                "confidential",
            ]
        );
        if (entry.Value is not YamlMap)
        {
            return null;
        }

        var keys = context.Words(context.Required(map, "keys", what), "keys");
        var columns = new OrderedDictionary<string, YamlText[]>(
            context
                .Map(map["columns"], "columns")
                .Entries.Select(column => KeyValuePair.Create(column.Name, Headers(context, column.Value)))
        );
        if (RowSource.Read(context, map, entry.Key.Location, what) is not { } origin)
        {
            return null;
        }

        var options = new TableOptions(
            entry.Name,
            keys,
            origin with
            {
                Columns = columns,
            },
            context.Text(map["source"], "source")?.Text.Trim(),
            context.Words(map["hold_last"], "hold_last"),
            context.Text(map["interpolate"], "interpolate"),
            columns,
            TableAcross.Read(context, map["across"]),
            map["spread"] is null ? null : context.Words(map["spread"], "spread")
        );
        if (options.Across is { } across && !keys.Exists(key => key.Text == across.Key.Text))
        {
            keys.Add(across.Key);
        }

        if (options.HasColumnsBySex && !options.Keys.Exists(key => key.Text == "sex"))
        {
            options.Keys.Add(new YamlText(options.Location, "sex", false));
        }

        foreach (
            var word in options
                .HoldLast.Append(options.Interpolate)
                .OfType<YamlText>()
                .Where(word => !options.Keys.Exists(key => key.Text == word.Text))
        )
        {
            context.Diagnostics.Add(
                word.Location,
                $"\"{word.Text}\" is not a key of {what}"
                    + $"{Spelling.Hint(word.Text, options.Keys.Select(key => key.Text))}"
            );
        }

        return
            context.Diagnostics.Count == faultsBefore
            && !context.Diagnostics.IsFull
            && !options.Columns.Values.Any(headers => headers.Length == 0)
            ? options
            : null;
    }

    private static YamlText[] Headers(ParseContext context, YamlNode node)
    {
        if (node is not YamlMap)
        {
            return context.Text(node, "a header") is { } header ? [header] : [];
        }

        var map = context.Map(node, "a column for each sex", "female", "male");
        YamlText? Header(string sex) => context.Text(context.Required(map, sex, "a column for each sex"), "a header");
        return (Header("female"), Header("male")) is ({ } female, { } male) ? [female, male] : [];
    }
}
