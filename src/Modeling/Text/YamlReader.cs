using PdSim.Tables;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PdSim.Modeling.Text;

/// <summary>Reads one model file into nodes that know their locations. Every scalar stays text.</summary>
internal sealed class YamlReader
{
    private const int Deepest = 32;

    private readonly string file;
    private readonly Diagnostics diagnostics;
    private readonly Parser parser;
    private readonly Dictionary<string, (YamlNode Node, long Size)> anchors = [];
    private long size;

    private YamlReader(string file, string text, Diagnostics diagnostics)
    {
        this.file = file;
        this.diagnostics = diagnostics;
        parser = new Parser(new StringReader(text));
    }

    public static YamlMap Read(string file, byte[] content, Diagnostics diagnostics)
    {
        if (content.Length > Limits.ModelFileBytes)
        {
            throw new SourceLocation(file).Error(
                "a model file may be at most 1 MB; move long tables to files of their own"
            );
        }

        var text = Decode(file, content);
        var reader = new YamlReader(file, text, diagnostics);
        try
        {
            return reader.ReadDocument();
        }
        catch (YamlException error)
        {
            throw Malformed(reader.LocationOf(error.Start), error.Message, text);
        }
        catch (Exception error)
            when (error
                    is InvalidOperationException
                        or ArgumentException
                        or FormatException
                        or OverflowException
                        or IndexOutOfRangeException
            )
        {
            // The YAML library gives up on some malformed text without saying where.
            throw Malformed(
                reader.LocationOf(reader.parser.Current?.End ?? Mark.Empty),
                "a bracket, quote or escape near here is incomplete",
                text
            );
        }
    }

    private static string Decode(string file, byte[] content)
    {
        try
        {
            return TextDecoder.Decode(file, content);
        }
        catch (TableException error)
        {
            throw new SourceLocation(file).Error(error.Message);
        }
    }

    private static InputException Malformed(SourceLocation location, string cause, string text)
    {
        var lines = text.ReplaceLineEndings("\n").Split('\n');

        // The library blames the value before a tab, not the tab.
        var from = Math.Clamp(location.Line - 1, 0, lines.Length);
        var tabbed = Array.FindIndex(lines, from, line => line.TrimStart(' ').StartsWith('\t'));
        if (cause.Contains(" tab", StringComparison.Ordinal) && tabbed >= 0)
        {
            location = location with { Line = tabbed + 1, Column = lines[tabbed].IndexOf('\t') + 1 };
        }

        var line = lines.ElementAtOrDefault(location.Line - 1) ?? "";
        var spaced = Array.FindIndex(lines, other => other.Contains(":\u00a0", StringComparison.Ordinal));
        var advice = line switch
        {
            _ when line.Contains('\t') => "Indent with spaces, not tabs.",
            _ when line.AsSpan().ContainsAny("\u00a0\u201c\u201d\u2018\u2019") =>
                "This line has a no-break space or a curly quote; type a plain one.",
            _ when spaced >= 0 => $"Line {spaced + 1} has a no-break space after a colon; type a plain one.",
            _ => "Check the indentation and brackets, and put quotes around text that holds \": \" or \" #\".",
        };
        return location.Error($"this is not valid YAML: {cause.TrimEnd('.')}", advice);
    }

    private YamlMap ReadDocument()
    {
        parser.Consume<StreamStart>();
        var root = parser.TryConsume<DocumentStart>(out _) ? ReadNode(0) : null;
        if (root is not YamlMap map)
        {
            throw new SourceLocation(file, root?.Location.Line ?? 0).Error(
                "this is not a model: a model file holds keys such as format, time, states and cycle"
            );
        }

        parser.Consume<DocumentEnd>();
        while (parser.TryConsume<DocumentStart>(out var next))
        {
            if (ReadNode(0) is not YamlMissing)
            {
                throw LocationOf(next.Start).Error("a second YAML document starts here; a model file holds one");
            }

            parser.Consume<DocumentEnd>();
        }

        return map;
    }

    private YamlNode ReadNode(int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            return anchors.TryGetValue(alias.Value.Value, out var anchored)
                ? Grow(anchored.Node, anchored.Size, LocationOf(alias.Start))
                : throw LocationOf(alias.Start).Error($"there is no anchor \"&{alias.Value}\" before this alias");
        }

        var start = parser.Consume<NodeEvent>();
        var location = LocationOf(start.Start);
        var sizeBefore = size;
        if (!start.Tag.IsEmpty)
        {
            diagnostics.Add(
                location,
                "a model file takes no tags; remove this one, or put quotes around text that starts with \"!\""
            );
        }

        if (depth > Deepest)
        {
            throw location.Error($"lists and mappings may be nested at most {Deepest} deep");
        }

        var node = start switch
        {
            Scalar scalar => Grow(ReadScalar(scalar, location), scalar.Value.Length + 1, location),
            SequenceStart => Grow(ReadList(location, depth), 1, location),
            _ => Grow(ReadMap(location, depth), 1, location),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor.Value] = (node, size - sizeBefore);
        }

        return node;
    }

    /// <summary>Counts a node towards the file's size, so that nested aliases cannot expand without limit.</summary>
    private YamlNode Grow(YamlNode node, long by, SourceLocation location)
    {
        size += by;
        return size > Limits.ModelFileBytes
            ? throw location.Error("a model file may be at most 1 MB once its aliases are expanded")
            : node;
    }

    private static YamlNode ReadScalar(Scalar scalar, SourceLocation location)
    {
        var isOneLine = scalar.Start.Line == scalar.End.Line && scalar.Anchor.IsEmpty;
        return scalar switch
        {
            { Style: ScalarStyle.Plain, Value: "" } => new YamlMissing(location),
            { Style: ScalarStyle.Plain, Value: "null" or "~" } => new YamlNull(location),
            { Style: ScalarStyle.Plain } => new YamlText(location, scalar.Value, isOneLine),
            { Style: ScalarStyle.Literal or ScalarStyle.Folded } => new YamlText(
                location with
                {
                    Line = location.Line + 1,
                    Column = 0,
                },
                scalar.Value,
                false
            ),
            _ => new YamlText(location with { Column = location.Column + 1 }, scalar.Value, isOneLine),
        };
    }

    private YamlList ReadList(SourceLocation location, int depth)
    {
        var items = new List<YamlNode>();
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
            if (items[^1] is YamlMissing missing)
            {
                diagnostics.Add(missing.Location, "this item of the list is empty");
            }
        }

        return new YamlList(location, items);
    }

    private YamlMap ReadMap(SourceLocation location, int depth)
    {
        var entries = new OrderedDictionary<string, YamlEntry>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var written = ReadNode(depth + 1);
            var value = ReadNode(depth + 1);
            if (written is not YamlText key)
            {
                diagnostics.Add(written.Location, "a key must be a name; to use \"null\" as one, put it in quotes");
                continue;
            }

            var isFragment = value is YamlMissing && (key.Text is [>= '0' and <= '9', ..] || key.Text.Contains(')'));
            if (isFragment)
            {
                diagnostics.Add(
                    key.Location,
                    $"\"{key.Text}\" is read as a key with no value, because a comma ends a value inside {{}}",
                    "Write numbers with a decimal point and no thousands separator, "
                        + "and put quotes around an expression that has a comma."
                );
            }
            else if (value is YamlMissing)
            {
                diagnostics.Add(
                    key.Location,
                    $"\"{key.Text}\" has no value",
                    "Give it one after \": \", write {} for an empty mapping, or write null to remove a parent's."
                );
            }

            if (!isFragment && !entries.TryAdd(key.Text, new YamlEntry(key, value)))
            {
                diagnostics.Add(
                    key.Location,
                    $"\"{key.Text}\" is repeated; it first stands on line {entries[key.Text].Key.Location.Line}"
                );
            }
        }

        return new YamlMap(location, entries);
    }

    private SourceLocation LocationOf(Mark mark) => new(file, (int)mark.Line, (int)mark.Column);
}
