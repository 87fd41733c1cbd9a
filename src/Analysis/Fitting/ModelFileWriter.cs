using System.Text;
using PdSim.Documents;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PdSim.Analysis.Fitting;

/// <summary>Writes a model file that extends another, key by key, with comments.</summary>
internal sealed class ModelFileWriter
{
    private readonly StringBuilder text = new();
    private readonly Emitter emitter;

    public ModelFileWriter(string parent, string title)
    {
        emitter = new Emitter(new StringWriter(text) { NewLine = "\n" }, EmitterSettings.Default.WithNewLine("\n"));
        emitter.Emit(new StreamStart());
        emitter.Emit(new DocumentStart());
        emitter.Emit(new MappingStart());
        Plain("format", "1");
        Quoted("extends", parent);
        Quoted("title", title);
    }

    /// <summary>A number or a keyword.</summary>
    public void Plain(string key, string value)
    {
        emitter.Emit(new Scalar(key));
        emitter.Emit(new Scalar(value));
    }

    public void Quoted(string key, string value)
    {
        emitter.Emit(new Scalar(key));
        emitter.Emit(
            new Scalar(AnchorName.Empty, TagName.Empty, PlainText.Of(value), ScalarStyle.DoubleQuoted, true, true)
        );
    }

    /// <summary>A list of short lists.</summary>
    public void Rows(string key, IEnumerable<IEnumerable<string>> rows)
    {
        emitter.Emit(new Scalar(key));
        emitter.Emit(new SequenceStart(AnchorName.Empty, TagName.Empty, true, SequenceStyle.Block));
        foreach (var row in rows)
        {
            emitter.Emit(new SequenceStart(AnchorName.Empty, TagName.Empty, true, SequenceStyle.Flow));
            row.ToList().ForEach(cell => emitter.Emit(new Scalar(cell)));
            emitter.Emit(new SequenceEnd());
        }
        emitter.Emit(new SequenceEnd());
    }

    /// <summary>A comment at the end of the line that was last written.</summary>
    public void Remark(string remark) => emitter.Emit(new Comment(PlainText.Of(remark), isInline: true));

    /// <summary>Opens a mapping under this key, until <see cref="End"/>.</summary>
    public void Begin(string key)
    {
        emitter.Emit(new Scalar(key));
        emitter.Emit(new MappingStart());
    }

    public void End() => emitter.Emit(new MappingEnd());

    /// <summary>Ends the file, and gives its text.</summary>
    public string Finish()
    {
        End();
        emitter.Emit(new DocumentEnd(isImplicit: true));
        emitter.Emit(new StreamEnd());
        return text.ToString();
    }
}
