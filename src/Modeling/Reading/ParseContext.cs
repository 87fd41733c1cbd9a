using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>
/// What the readers of a model's sections share: the diagnostics, the name space, and ways to read a node.
/// </summary>
/// <remarks>A faulty part is reported and replaced by a placeholder, so that one pass reports everything.</remarks>
internal sealed class ParseContext(Diagnostics diagnostics)
{
    private readonly HashSet<YamlText> unknownKeys = [];

    public Diagnostics Diagnostics => diagnostics;

    public OrderedDictionary<string, Definition> Definitions { get; } = [];

    /// <summary>Every name that some expression uses.</summary>
    public HashSet<string> UsedNames { get; } = [];

    /// <summary>
    /// Whether a part that defines names could not be read, so that unknown names would only echo that fault.
    /// </summary>
    public bool HasLostNames { get; set; }

    public static Expression Constant(SourceLocation location, double value) =>
        new Literal(location, value) { Text = value.ToString("R") };

    /// <summary>A mapping with only these keys; an empty one if it is absent or is something else.</summary>
    public YamlMap Map(YamlNode? node, string what, params string[] keys)
    {
        if (node is not YamlMap map)
        {
            WrongKind(
                node,
                what,
                keys.Length == 0
                    ? "a mapping of \"name: value\" pairs"
                    : $"a mapping with keys such as {string.Join(", ", keys.Take(3))}"
            );
            return new YamlMap(node?.Location ?? new SourceLocation(""), []);
        }

        foreach (var entry in map.Entries.Where(entry => keys.Length > 0 && !keys.Contains(entry.Name)))
        {
            unknownKeys.Add(entry.Key);
            if (entry.Value is not YamlMissing)
            {
                diagnostics.Add(
                    entry.Key.Location,
                    $"{what} has no key \"{entry.Name}\"{Spelling.Hint(entry.Name, keys)}"
                );
            }
        }

        return map;
    }

    public IReadOnlyList<YamlNode> List(YamlNode? node, string what)
    {
        WrongKind(node is YamlList ? null : node, what, "a list");
        return (node as YamlList)?.Items ?? [];
    }

    /// <summary>One word, or a list of words with none repeated.</summary>
    public List<YamlText> Words(YamlNode? node, string what)
    {
        var words = new List<YamlText>();
        var seen = new HashSet<string>();
        var items = node is YamlText ? [node] : List(node, what);
        foreach (var word in items.Select(item => Text(item, $"an item of {what}")).OfType<YamlText>())
        {
            if (seen.Add(word.Text))
            {
                words.Add(word);
            }
            else
            {
                diagnostics.Add(word.Location, $"\"{word.Text}\" is repeated in {what}");
            }
        }

        return words;
    }

    public YamlText? Text(YamlNode? node, string what)
    {
        WrongKind(node is YamlText ? null : node, what, "a single value");
        return node as YamlText;
    }

    /// <summary>The index among the choices of the word written; 0 if it is absent.</summary>
    public int Choice(YamlNode? node, string what, params string[] choices)
    {
        if (Text(node, what) is { } word && !choices.Contains(word.Text))
        {
            diagnostics.Add(
                word.Location,
                $"{what} cannot be \"{word.Text}\"; the choices are {string.Join(", ", choices)}"
            );
        }

        return Math.Max(0, Array.IndexOf(choices, (node as YamlText)?.Text));
    }

    /// <summary>Null only if it is absent.</summary>
    public Expression? Optional(YamlNode? node, string what) => node is null ? null : Expression(node, what);

    public Expression Expression(YamlNode node, string what, ExpressionPlace place = ExpressionPlace.Ordinary)
    {
        var expression = (
            Text(node, what) is { } written ? diagnostics.Try(() => ExpressionParser.Parse(written, place)) : null
        ) ?? Constant(node.Location, 1);
        Note(expression);
        diagnostics.Warn(DoubtfulArithmetic.Warning(expression));
        return expression;
    }

    public void Note(Expression expression) =>
        UsedNames.UnionWith(expression.Parts().OfType<Name>().Select(name => name.Word));

    public YamlNode Required(YamlMap map, string key, string what)
    {
        // A misspelt key has been reported already, with this one as its nearest match.
        var unknown = map.Entries.Where(entry => unknownKeys.Contains(entry.Key)).Select(entry => entry.Name);
        if (map[key] is null && map.Location.Line > 0 && Spelling.Nearest(key, unknown) is null)
        {
            diagnostics.Add(map.Location, $"{what} needs \"{key}\"");
        }

        return map[key] ?? new YamlMissing(map.Location);
    }

    public bool IsName(string name, SourceLocation location, string what)
    {
        if (!Scanner.IsName(name))
        {
            diagnostics.Add(
                location,
                $"\"{name}\" cannot name {what}: a name has letters, digits and _, and does not start with a digit"
            );
        }

        return Scanner.IsName(name);
    }

    public Definition Define(Definition definition)
    {
        var name = definition.Name;
        var what = definition.Described;
        if (
            BuiltInNames.IsReserved(name)
            || (definition.Kind is DefinitionKind.State or DefinitionKind.Group && Columns.FixedNames.Contains(name))
        )
        {
            var advice =
                definition.Kind == DefinitionKind.Column
                    ? "add it to the table's keys, or choose columns with columns:"
                    : "choose another";
            diagnostics.Add(definition.Location, $"\"{name}\" is a reserved name, so it cannot name {what}; {advice}");
        }
        else if (IsName(name, definition.Location, what) && !Definitions.TryAdd(name, definition))
        {
            var other = Definitions[name];
            diagnostics.Add(
                definition.Location,
                $"\"{name}\" cannot name {what}: it is already {other.Described}, " + $"at {other.Location}",
                "Rename one of them, or remove a parent's by setting it to null."
            );
        }

        return definition;
    }

    /// <summary>The state of this name; null, with an error reported, if there is none.</summary>
    public AxisState? State(YamlText word)
    {
        if (Definitions.GetValueOrDefault(word.Text) is { Kind: DefinitionKind.State } state)
        {
            return new AxisState(state.Axis, state.Index);
        }

        if (!diagnostics.IsFull && !HasLostNames)
        {
            var states = Definitions
                .Values.Where(known => known.Kind == DefinitionKind.State)
                .Select(known => known.Name);
            diagnostics.Add(word.Location, $"there is no state \"{word.Text}\"{Spelling.Hint(word.Text, states)}");
        }

        return null;
    }

    private void WrongKind(YamlNode? node, string what, string wanted)
    {
        if (node is not (null or YamlMissing))
        {
            var found = node switch
            {
                YamlMap => "a mapping",
                YamlList => "a list",
                YamlText text => $"\"{text.Text[..Math.Min(text.Text.Length, 40)].ReplaceLineEndings(" ")}\"",
                _ => "null",
            };
            diagnostics.Add(node.Location, $"{what} must be {wanted}, and it is {found}");
        }
    }
}
