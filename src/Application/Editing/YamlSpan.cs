using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PdSim.Application.Editing;

/// <summary>Where a node of a YAML file stands in its text.</summary>
/// <param name="Opening">The parser's event that began it.</param>
/// <param name="End">The offset after its last character.</param>
/// <param name="Children">A list's items, or a mapping's keys and values in turn.</param>
internal sealed record YamlSpan(ParsingEvent Opening, int End, IReadOnlyList<YamlSpan> Children)
{
    public int Start => (int)Opening.Start.Index;

    public bool IsMap => Opening is MappingStart;

    public bool IsList => Opening is SequenceStart;

    /// <summary>Whether it is written in brackets.</summary>
    public bool IsFlow =>
        Opening is MappingStart { Style: MappingStyle.Flow } or SequenceStart { Style: SequenceStyle.Flow };

    /// <summary>Whether it is an anchor or an alias, so that its text serves more than one place.</summary>
    public bool IsShared => Opening is AnchorAlias or NodeEvent { Anchor.IsEmpty: false };

    public string? Text => (Opening as Scalar)?.Value;

    public YamlSpan? this[string key] =>
        IsMap ? Children.Chunk(2).FirstOrDefault(entry => entry[0].Text == key)?[1] : null;

    public static YamlSpan Of(string text)
    {
        try
        {
            var parser = new Parser(new StringReader(text));
            parser.Consume<StreamStart>();
            parser.Consume<DocumentStart>();
            if (Read(parser, text) is { IsMap: true } root)
            {
                return root;
            }
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException)
        {
            // The model's own reader says where and why.
        }

        throw new InputException("the model is not valid YAML; repair it under Edit first");
    }

    private static YamlSpan Read(Parser parser, string text)
    {
        var opening = parser.Consume<ParsingEvent>();
        if (opening is not (MappingStart or SequenceStart))
        {
            // A block of text ends after its line breaks.
            var end = text.AsSpan(0, (int)opening.End.Index).TrimEnd().Length;
            return new(opening, Math.Max(end, (int)opening.Start.Index), []);
        }

        var children = new List<YamlSpan>();
        while (parser.Current is not (MappingEnd or SequenceEnd))
        {
            children.Add(Read(parser, text));
        }

        var closing = parser.Consume<ParsingEvent>();
        var span = new YamlSpan(opening, (int)closing.Start.Index + 1, children);
        return span.IsFlow ? span : span with { End = children[^1].End };
    }
}
