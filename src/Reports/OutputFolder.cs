using System.Text.Json;
using PdSim.Documents;
using PdSim.Reports.Folder;

namespace PdSim.Reports;

/// <summary>The folder that <c>--out</c> names: one run's result, and everything drawn from it.</summary>
internal static class OutputFolder
{
    public const string Result = "result.json";
    public const string Manifest = "manifest.json";

    /// <summary>
    /// Refuses, before any work is done, a folder that could not take the results. It creates nothing.
    /// </summary>
    public static void Check(string directory) =>
        OwnedFolder.Check(directory, [Result, Manifest, PageFiles.Report, PageFiles.Workbook]);

    public static void Write(
        string directory,
        Page page,
        byte[] resultJson,
        IReadOnlyDictionary<string, byte[]> extraFiles,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        // The result goes in last, so that a folder that has it is complete.
        List<OutputFile> files =
        [
            .. PageFiles.Of(page, CommandIn(extraFiles.GetValueOrDefault(Manifest)), warn, cancellation),
            .. extraFiles.Select(file => new OutputFile(file.Key, file.Value)),
            new(Result, resultJson),
        ];
        using var folder = OwnedFolder.Open(directory, cancellation);
        folder.Replace(files, keep: _ => false, cancellation);
    }

    /// <summary>
    /// Draws everything again from the folder's saved result, which is left as it is, with its inputs.
    /// </summary>
    /// <param name="directory">The folder.</param>
    /// <param name="read">Makes a page of the bytes of result.json.</param>
    /// <param name="warn">Told of what could not be drawn.</param>
    /// <param name="cancellation">Stops it, leaving the folder as it was.</param>
    public static Page Redraw(
        string directory,
        Func<byte[], Page> read,
        Action<string> warn,
        CancellationToken cancellation
    )
    {
        var result = Path.Combine(directory, Result);
        var manifest = Path.Combine(directory, Manifest);
        if (directory.Length == 0 || !File.Exists(result))
        {
            throw new InputException($"there is no {Result} in \"{directory}\"; give a folder that --out wrote");
        }

        using var folder = OwnedFolder.Open(directory, cancellation);
        Page page;
        List<OutputFile> files;
        try
        {
            page = read(File.ReadAllBytes(result));
            page = page with { HasWord = page.HasWord || folder.Owns(PageFiles.Word) };
            files = PageFiles.Of(
                page,
                CommandIn(File.Exists(manifest) ? File.ReadAllBytes(manifest) : null),
                warn,
                cancellation
            );
        }
        catch (InputException error)
        {
            throw new InputException(new Problem(error.Message) { File = result });
        }
        catch (Exception error)
            when (error
                    is KeyNotFoundException
                        or NullReferenceException
                        or ArgumentException
                        or IndexOutOfRangeException
                        or InvalidOperationException
                        or FormatException
            )
        {
            // Well-formed JSON can still lack a scenario or a series that its other parts speak of.
            throw new InputException(
                new Problem("this result is incomplete, or was edited; run the analysis again") { File = result }
            );
        }

        folder.Replace(files, keep: path => !PageFiles.IsDrawn(path), cancellation);
        return page;
    }

    private static string? CommandIn(byte[]? manifest)
    {
        try
        {
            using var json = manifest is null ? null : JsonDocument.Parse(manifest);
            return
                json?.RootElement is { ValueKind: JsonValueKind.Object } root
                && root.TryGetProperty("command", out var command)
                ? command.ToString()
                : null;
        }
        catch (JsonException)
        {
            // The report is still right without the command.
            return null;
        }
    }
}
