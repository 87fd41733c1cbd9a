using System.Text.Json;
using System.Text.RegularExpressions;
using PdSim.Application.Authoring;

namespace PdSim.Application.Editing;

/// <param name="Kind">"key", "value", or the kind of one of the model's names.</param>
internal sealed record Suggestion(string Text, string Kind, string Description);

/// <summary>What may be typed next in a model file. It reads the text loosely, since that is seldom valid.</summary>
internal static partial class Completion
{
    private const string Item = "-";

    private static readonly JsonElement Schema = JsonElement.Parse(NewModel.Schema);

    /// <param name="before">The text up to the cursor.</param>
    public static List<Suggestion> After(string before, IReadOnlyList<NameFacts> names)
    {
        var (path, isKey) = PlaceAfter(before);
        var schemas = path.Aggregate(Alternatives(Schema), (outer, key) => outer.SelectMany(one => Under(one, key)))
            .ToList();
        var own = names.Select(name => new Suggestion(name.Name, name.Kind, string.Join('\n', name.Facts)));
        if (!isKey)
        {
            var words = schemas.SelectMany(one => Items(one, "enum").Concat(Items(one, "examples")));
            var isProse = path is [.., "title" or "notes" or "source" or "label"] or ["labels", _];
            return isProse
                ? []
                : [.. words.Select(word => new Suggestion($"{word}", "value", "")).Concat(own).Distinct()];
        }

        var keys = schemas
            .SelectMany(one => Part(one, "properties")?.EnumerateObject().ToList() ?? [])
            .Select(key => new Suggestion(key.Name, "key", $"{Part(key.Value, "description")}"))
            .DistinctBy(key => key.Text)
            .ToList();

        // Where the schema has no keys, they are names: the states under per_year, or a scenario's parameters.
        return keys.Count > 0 || path.Count < 2 ? keys : [.. own];
    }

    private static (List<string> Path, bool IsKey) PlaceAfter(string before)
    {
        // Each open key or item with its column, and each open bracket with none.
        var open = new List<(string Key, int? Column)>();
        var isKey = true;
        void CloseToBracket() => open.RemoveRange(InnerBracket() + 1, open.Count - InnerBracket() - 1);
        int InnerBracket() => open.FindLastIndex(one => one.Key is "{" or "[" or "(");

        var lines = before.Split('\n');
        foreach (var (number, line) in lines.Index())
        {
            var indent = line.Length - line.TrimStart(' ').Length;
            var code = line.Trim();
            if (number < lines.Length - 1 && code is "" or ['#', ..])
            {
                continue;
            }

            // A list may stand at its key's own column. A line that far out also ends any bracket left open.
            var ended = open.FindIndex(one =>
                one.Column > indent || (one.Column == indent && (one.Key == Item || code is not ['-', ..]))
            );
            if (ended >= 0)
            {
                open.RemoveRange(ended, open.Count - ended);
            }

            isKey |= InnerBracket() < 0;
            foreach (Match token in Token().Matches(line))
            {
                var column = InnerBracket() < 0 ? token.Index : (int?)null;
                switch (token.Value)
                {
                    case "- " when isKey && column is not null:
                        open.Add((Item, column));
                        break;
                    case [.., ':'] when isKey:
                        open.Add((token.Value[..^1].Trim('"', '\''), column));
                        isKey = false;
                        break;
                    case "{" or "[" or "(":
                        open.Add((token.Value, null));
                        isKey = token.Value == "{";
                        break;
                    case "," when column is null:
                        CloseToBracket();
                        isKey = open[^1].Key == "{";
                        break;
                    case "}" or "]" or ")" when column is null:
                        CloseToBracket();
                        open.RemoveAt(open.Count - 1);
                        isKey = false;
                        break;
                }
            }
        }

        var keys = open.Where(one => one.Key is not ("{" or "(")).Select(one => one.Key == "[" ? Item : one.Key);
        return ([.. keys], isKey);
    }

    private static IEnumerable<JsonElement> Under(JsonElement schema, string key)
    {
        var named = Part(schema, "properties") is { } properties ? Part(properties, key) : null;
        var inner = key == Item ? Part(schema, "items") : named ?? Part(schema, "additionalProperties");
        return inner is { } found ? Alternatives(found) : [];
    }

    private static IEnumerable<JsonElement> Alternatives(JsonElement schema) =>
        Part(schema, "$ref") is { } reference
            ? Alternatives(Schema.GetProperty("definitions").GetProperty($"{reference}".Split('/')[^1]))
            : [schema, .. Items(schema, "allOf").Concat(Items(schema, "anyOf")).SelectMany(Alternatives)];

    private static JsonElement? Part(JsonElement schema, string key) =>
        schema.ValueKind == JsonValueKind.Object && schema.TryGetProperty(key, out var part) ? part : null;

    private static List<JsonElement> Items(JsonElement schema, string key) =>
        Part(schema, key) is { ValueKind: JsonValueKind.Array } list ? [.. list.EnumerateArray()] : [];

    [GeneratedRegex("""(?:"[^"]*"|\w[\w.-]*):(?=\s|$)|"[^"]*"|\s#.*|- |[{}\[\](),]""", RegexOptions.None, 1000)]
    private static partial Regex Token();
}
