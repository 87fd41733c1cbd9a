using System.IO.Compression;
using System.Text.Json;
using PdSim.Analysis.Fitting;
using PdSim.Application.Output;
using PdSim.Documents;
using PdSim.Reports;
using PdSim.Reports.Folder;

namespace PdSim.Application.Folders;

/// <param name="Command">What repeats it, from inside its folder.</param>
/// <param name="Subject">The name of its model or its data.</param>
internal sealed record ListedResult(string Name, string Analysis, string Subject, string Command, DateTime Written);

/// <summary>The results that lie in a folder, whether the studio or a command wrote them.</summary>
internal sealed class ResultFolders(ModelFolder folder)
{
    public const string Home = "results/";

    /// <summary>Newest first.</summary>
    public List<ListedResult> All() =>
        [.. folder.ResultFolders().Select(Describe).OrderByDescending(result => result.Written)];

    public ListedResult Describe(string name)
    {
        var written = File.GetLastWriteTime(folder.PathOf($"{name}/{OutputFolder.Result}"));
        try
        {
            var manifest = JsonElement.Parse(Read(name, OutputFolder.Manifest));
            var words = manifest.GetProperty("arguments").EnumerateArray().Select(word => word.ToString());
            var before = words.TakeWhile(word => !word.StartsWith("--", StringComparison.Ordinal)).ToArray();
            return new(
                name,
                string.Join(' ', before.SkipLast(1)),
                Path.GetFileNameWithoutExtension(before.LastOrDefault(name)),
                manifest.GetProperty("command").ToString(),
                written
            );
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or InputException)
        {
            // A result can be read without its manifest.
            return new(name, "", Path.GetFileName(name), "", written);
        }
    }

    public Page PageOf(string name) => SavedResult.PageOf(Read(name, OutputFolder.Result));

    /// <summary>The model that a calibration wrote; null for any other result.</summary>
    public string? CalibratedModelOf(string name) =>
        $"{name}/{CalibratedModel.FileName}" is var model && folder.Has(model) ? model : null;

    public byte[] Read(string name, string file) =>
        folder.Read($"{name}/{file}", Array.MaxLength)
        ?? throw new InputException($"there is no {file} in \"{name}\"; run the analysis again");

    /// <summary>The folder's Word document, or the one that <c>report --word</c> would add to it.</summary>
    public byte[] Word(string name) =>
        folder.Read($"{name}/{PageFiles.Word}", Array.MaxLength) ?? PageFiles.WordOf(PageOf(name));

    /// <summary>The whole folder as a zip file.</summary>
    public byte[] Zip(string name)
    {
        var home = folder.PathOf(name);
        if (!folder.Has($"{name}/{OutputFolder.Result}"))
        {
            throw new InputException($"there is no result in \"{name}\"");
        }

        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var file in folder.FilesUnder(name))
            {
                var within = Path.GetRelativePath(home, Path.Combine(folder.Root, file));
                using var entry = zip.CreateEntry(within.Replace(Path.DirectorySeparatorChar, '/')).Open();
                entry.Write(folder.Read(file, Array.MaxLength));
            }
        }

        return bytes.ToArray();
    }
}
