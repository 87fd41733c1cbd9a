using PdSim.Reports.Pages;

namespace PdSim.Reports.Tests;

/// <summary>A temporary folder.</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("pdsim-test-").FullName;

    public string this[string relative] => Path.Combine(Root, relative);

    /// <summary>Writes what <c>--out</c> writes, into the folder "out".</summary>
    public void Report(StudyResult result) =>
        OutputFolder.Write(
            this["out"],
            ResultPage.Of(result),
            PdSimJson.Write(result),
            new Dictionary<string, byte[]>(),
            _ => { },
            default
        );

    /// <summary>Every file's path and content.</summary>
    public Dictionary<string, string> Files() =>
        Directory
            .EnumerateFiles(Root, "*", SearchOption.AllDirectories)
            .ToDictionary(
                path => Path.GetRelativePath(Root, path).Replace('\\', '/'),
                path => Convert.ToBase64String(File.ReadAllBytes(path))
            );

    public void Dispose() => Directory.Delete(Root, recursive: true);
}
