using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace PdSim.Application.Editing;

/// <summary>Changes one thing in a YAML file's text, and leaves its comments and layout as they are.</summary>
internal static partial class YamlEdit
{
    private static readonly JsonSerializerOptions Quoting = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>Any text as a scalar that may stand inside brackets.</summary>
    public static string Scalar(string text) =>
        PlainWord().IsMatch(text) && text != "null" ? text : JsonSerializer.Serialize(text, Quoting);

    /// <summary>Gives a key a value, and adds the key and its parents where they are missing.</summary>
    /// <param name="value">YAML on one line.</param>
    public static string Set(string text, IReadOnlyList<string> path, string value)
    {
        var node = YamlSpan.Of(text);
        foreach (var (depth, key) in path.Index())
        {
            if (!node.IsMap)
            {
                return Replace(text, node, Nested(path.Skip(depth), value));
            }

            if (node[key] is not { } inner)
            {
                return AddEntry(text, node, [.. path.Skip(depth)], value, isSection: depth == 0);
            }

            node = inner.IsShared
                ? throw new InputException(
                    $"\"{key}\" shares its text with another place through a YAML anchor, so change it under Edit"
                )
                : inner;
        }

        return Replace(text, node, value);
    }

    /// <summary>
    /// Adds an item to the list under a top-level key, unless it is there. One word counts as a list.
    /// </summary>
    public static string Append(string text, string key, string item)
    {
        var list = YamlSpan.Of(text)[key];
        var scalar = Scalar(item);
        return list switch
        {
            null or { Text: "" } or { IsList: true, Children: [] } => Set(text, [key], $"[{scalar}]"),
            _ when list.Children.Append(list).Any(known => known.Text == item) => text,
            { IsList: false } => Set(text, [key], $"[{Scalar(list.Text ?? "")}, {scalar}]"),
            { IsFlow: true } => text.Insert(list.Children[^1].End, $", {scalar}"),
            _ => AddLines(text, list, [$"- {scalar}"]),
        };
    }

    private static string Replace(string text, YamlSpan node, string value) =>
        text[..node.Start]
        + (text[node.Start - 1] == ':' ? " " : "")
        + value
        + HeaderComment(text, node)
        + text[node.End..];

    /// <summary>The comment after the <c>|</c> or <c>&gt;</c> that opens a block of text, with its spaces.</summary>
    private static string HeaderComment(string text, YamlSpan node) =>
        BlockHeader().Match(text[node.Start..node.End]).Groups[1].Value;

    private static string Nested(IEnumerable<string> keys, string value) =>
        keys.Reverse().Aggregate(value, (inner, key) => $"{{{Scalar(key)}: {inner}}}");

    private static string AddEntry(string text, YamlSpan map, string[] keys, string value, bool isSection)
    {
        string Entry(int from) => $"{Scalar(keys[from])}: {Nested(keys[(from + 1)..], value)}";
        if (map.IsFlow)
        {
            return map.Children is [.., var last]
                ? text.Insert(last.End, $", {Entry(0)}")
                : text.Insert(map.End - 1, Entry(0));
        }

        return AddLines(text, map, isSection && keys.Length > 1 ? ["", $"{keys[0]}:", $"  {Entry(1)}"] : [Entry(0)]);
    }

    private static string AddLines(string text, YamlSpan block, string[] lines)
    {
        var first = block.Children[0].Start;
        var lineStart = text.AsSpan(0, first).LastIndexOf('\n') + 1;
        var indent = new string(' ', text.AsSpan(lineStart).IndexOfAnyExcept(' '));
        var newLine = text.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
        var lineEnd = text.IndexOfAny(['\r', '\n'], block.End) is >= 0 and var found ? found : text.Length;
        return text.Insert(lineEnd, string.Concat(lines.Select(line => newLine + (indent + line).TrimEnd())));
    }

    [GeneratedRegex(@"\A[A-Za-z_][A-Za-z0-9_./-]*\z")]
    private static partial Regex PlainWord();

    [GeneratedRegex(@"\A[|>][-+0-9]*([ \t]+#[^\r\n]*)")]
    private static partial Regex BlockHeader();
}
