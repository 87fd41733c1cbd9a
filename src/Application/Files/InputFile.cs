using PdSim.Analysis.Sensitivity;
using PdSim.Application.Folders;
using PdSim.Modeling;
using PdSim.Modeling.Files;
using PdSim.Modeling.Reading;
using PdSim.Tables;

namespace PdSim.Application.Files;

/// <summary>
/// Reads the files that a user names, so that they can travel with a request and be copied beside the result.
/// </summary>
internal static class InputFile
{
    /// <summary>Where a command that is not the process's own finds its files. It can read no others.</summary>
    public static AsyncLocal<ModelLibrary?> Within { get; } = new();

    /// <param name="name">A built-in model's name, or a path.</param>
    public static ModelBundle ReadModel(string name) => Within.Value?.Load(name) ?? ModelFiles.Load(name);

    /// <summary>Reads a table of name,value into overrides.</summary>
    public static Dictionary<string, string> ReadParameters(string path, Action<string> warn) =>
        new(ParameterFile.Read(Read(path), warn));

    /// <summary>Gives the sweep the cases in a table, and tells of each row or column that is not used.</summary>
    public static SweepRequest WithCases(SweepRequest request, string path, Action<string> tell)
    {
        var list = ReadCaseList(request.Model, path, tell);
        return request with { Cases = list.Cases, CaseNames = list.Names, CaseCurves = list.Curves };
    }

    /// <summary>The cases in a table, for a PSA or an appraisal.</summary>
    public static List<StudyCase> ReadCases(ModelBundle model, string path, Action<string> tell)
    {
        var list = ReadCaseList(model, path, tell);
        return
        [
            .. list.Cases.Select(
                (values, index) =>
                    new StudyCase
                    {
                        Name = list.Names?[index] is { Length: > 0 } name ? name : null,
                        Values = values,
                        Curves = list.Curves?[index] ?? new Dictionary<string, string>(),
                    }
            ),
        ];
    }

    /// <param name="path">A file, with <c>#Sheet</c> to choose a workbook's sheet.</param>
    public static DataFile Read(string path)
    {
        if (Within.Value?.Folder is { } folder)
        {
            var (name, part) = folder.Has(path) ? (path, "") : SplitSheet(path);
            Within.Value.DataRead?.Add(folder.PathOf(name));
            return folder.Read(name, Limits.SampleBytes) is { } content
                ? new DataFile(Path.GetFileName(name) + part, content)
                : throw new InputException(new Problem("there is no such file") { File = name });
        }

        var (file, sheet) = File.Exists(path) ? (path, "") : SplitSheet(path);
        try
        {
            return new DataFile(Path.GetFileName(file) + sheet, SharedFile.Read(file));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause =
                Directory.Exists(file) ? "this is a folder, not a file"
                : File.Exists(file) ? "this file cannot be read"
                : "there is no such file";
            throw file.Length == 0
                ? new InputException("a file's name may not be empty")
                : new InputException(new Problem(cause) { File = file });
        }
    }

    /// <summary>The file's own name, and <c>#Sheet</c> or nothing.</summary>
    public static (string File, string Sheet) SplitSheet(string name) =>
        TableReader.SplitSheet(name) is (var file, { } sheet) ? (file, $"#{sheet}") : (name, "");

    private static CaseList ReadCaseList(ModelBundle model, string path, Action<string> tell)
    {
        var list = CaseFile.Read(Read(path), ModelReader.Read(model));
        foreach (var line in list.Notices)
        {
            tell($"{path}: {line}");
        }

        return list;
    }
}
