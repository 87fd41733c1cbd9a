using System.CommandLine;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Documents;
using PdSim.Modeling.Files;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Reading;

namespace PdSim.Cli.Authoring;

internal sealed class NewCommand : Verb
{
    private const int MostParametersShown = 40;

    private readonly Argument<string> file = new("FILE")
    {
        Description = "The .yaml file to write. It must not exist.",
    };
    private readonly Option<string> from = new("--from")
    {
        Description = "Extend this built-in model or .yaml file.",
        HelpName = "MODEL",
    };

    public NewCommand()
        : base("new", "Write a commented starter model, or one that extends another.", "pdsim new my-model.yaml")
    {
        Add(file);
        Add(from);
        SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(file);
            if (!BundlePath.IsModelFile(path))
            {
                throw new InputException($"a model file's name must end in .yaml, and this is \"{path}\"");
            }

            var text = parsed.GetValue(from) is { } parent
                ? Extension(path, parent)
                : EmbeddedFile.Text("starter.yaml");
            WholeFile.Create(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
            Terminal.Tell($"Wrote {path}. Edit it, then try: pdsim check {path}, and pdsim run {path}");
        });
    }

    private static string Extension(string path, string parent)
    {
        var model = ModelReader.Read(ModelFiles.Load(parent));
        var name = ModelFiles.IsBuiltIn(parent)
            ? parent
            : Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(path))!, Path.GetFullPath(parent))
                .Replace('\\', '/');
        string[] facts =
        [
            .. model.States.Axes.Select(axis => $"States of {axis.Name}: {PlainText.List(axis.States, 20)}"),
            $"Moves: {PlainText.List(model.Moves.Select(move => move.Name), 20)}",
            $"Categories: {PlainText.List(model.Categories.Select(category => category.Measure), 20)}",
            $"Perspectives: {PlainText.List(model.Perspectives.Keys)}",
            $"Scenarios: {PlainText.List(model.Scenarios.Keys)}",
            $"Formulas: {PlainText.List(model.Definitions.Values.Where(known => known.Kind == DefinitionKind.Formula).Select(formula => formula.Name), 30)}",
            $"Parameters: {PlainText.List(model.Parameters.Select(parameter => parameter.Name), MostParametersShown)}",
        ];
        return $"""
            format: 1
            extends: {Quoted(name)}
            title: {Quoted($"A variant of: {model.Title}")}

            # What the parent has, to build on:
            {string.Join('\n', facts.Where(fact => !fact.EndsWith(' ')).Select(fact => $"#   {PlainText.Of(fact)}"))}

            {EmbeddedFile.Text("extension.yaml")}
            """;
    }

    // A JSON string is a YAML string too.
    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(PlainText.Of(text), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
