using System.Text;
using PdSim.Analysis.Fitting;
using PdSim.Application.Files;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Files;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Reading;

namespace PdSim.Application.Authoring;

/// <summary>The text that a model file starts from.</summary>
internal static class NewModel
{
    /// <summary>A small, commented model that runs as it is.</summary>
    public static string Starter => EmbeddedFile.Text("starter.yaml");

    /// <summary>The JSON Schema with which editors complete and check model files.</summary>
    public static string Schema => EmbeddedFile.Text("pdsim-model.schema.json");

    /// <summary>Writes a new file: the starter, or one that extends a built-in model or another file.</summary>
    public static void Create(string path, string? parent)
    {
        if (!BundlePath.IsModelFile(path))
        {
            throw new InputException($"a model file's name must end in .yaml, and this is \"{path}\"");
        }

        var text = parent is null ? Starter : Extension(path, parent);
        WholeFile.Create(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
    }

    private static string Extension(string path, string parent)
    {
        var model = ModelReader.Read(ModelFiles.Load(parent));
        var folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        var name = ModelFiles.IsBuiltIn(parent)
            ? parent
            : Path.GetRelativePath(folder, Path.GetFullPath(parent)).Replace('\\', '/');
        var header = new ModelFileWriter(name, $"A variant of: {model.Title}").Finish();
        var contents = ContentsOf(model).Where(line => !line.EndsWith(' ')).Select(line => $"#   {PlainText.Of(line)}");
        return $"""
            {header}
            # What the parent has, to build on:
            {string.Join('\n', contents)}

            {EmbeddedFile.Text("extension.yaml")}
            """;
    }

    private static string[] ContentsOf(Model model)
    {
        var formulas = model.Definitions.Values.Where(known => known.Kind == DefinitionKind.Formula);
        return
        [
            .. model.States.Axes.Select(axis => $"States of {axis.Name}: {PlainText.List(axis.States, 20)}"),
            $"Moves: {PlainText.List(model.Moves.Select(move => move.Name), 20)}",
            $"Categories: {PlainText.List(model.Categories.Select(category => category.Measure), 20)}",
            $"Perspectives: {PlainText.List(model.Perspectives.Keys)}",
            $"Scenarios: {PlainText.List(model.Scenarios.Keys)}",
            $"Formulas: {PlainText.List(formulas.Select(formula => formula.Name), 30)}",
            $"Parameters: {PlainText.List(model.Parameters.Select(parameter => parameter.Name), 40)}",
        ];
    }
}
