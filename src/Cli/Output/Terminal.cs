using System.Text.Json;
using Microsoft.Win32.SafeHandles;
using PdSim.Documents;
using PdSim.Reports;

namespace PdSim.Cli.Output;

/// <summary>Results go to standard output, and everything else to standard error.</summary>
internal static class Terminal
{
    private const int WidthOfAFile = 160;
    private const int BrokenPipe = 32;

    public static int Width =>
        !Console.IsOutputRedirected && Console.WindowWidth > 0 ? Console.WindowWidth
        : int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), out var columns) && columns > 0 ? columns
        : WidthOfAFile;

    public static bool IsDumb => Environment.GetEnvironmentVariable("TERM") == "dumb";

    public static void Show(Page page, bool full) =>
        TerminalReport.Write(
            page,
            Console.Out,
            Width,
            colour: !Console.IsOutputRedirected
                && !IsDumb
                && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
                && Spectre.Console.AnsiConsole.Profile.Capabilities.Ansi,
            full
        );

    /// <summary>Draws a small page and discards it, so that the code is loaded by the time a result needs it.</summary>
    public static void WarmUp()
    {
        var table = new ReportTable(
            "",
            ["", ""],
            [Row.Heading(""), new Row("", new Cell(Unit.Number.Format(1), 1, Unit.Number))]
        )
        {
            Name = "",
        };
        TerminalReport.Write(
            new Page
            {
                Title = "",
                Method = ["a b"],
                Finding = "",
                Results = [table],
            },
            TextWriter.Null,
            Width,
            colour: false
        );
    }

    /// <summary>Prints the bytes as they are, whatever the console's encoding.</summary>
    public static void Print(ReadOnlySpan<byte> bytes)
    {
        using var output = Console.OpenStandardOutput();
        output.Write(bytes);
    }

    /// <summary>Streams long output, and stops when the program that reads it, such as head, has had enough.</summary>
    public static void Stream(Action<Stream> write)
    {
        // The console's own stream ignores a closed pipe, and would go on for ever.
        using var direct = OperatingSystem.IsWindows()
            ? null
            : new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        using var console = Console.OpenStandardOutput();
        try
        {
            write(direct is { CanSeek: false } && Console.IsOutputRedirected ? direct : console);
        }
        catch (IOException error) when (error.HResult == BrokenPipe) { }
    }

    public static void PrintJson<T>(T value) =>
        Print([.. JsonSerializer.SerializeToUtf8Bytes(value, PdSimJson.Options), (byte)'\n']);

    /// <summary>Prints plain aligned columns, one row a line, so that grep and cut work on them.</summary>
    public static void PrintColumns(IReadOnlyList<string[]> rows)
    {
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToList();
        foreach (var row in rows)
        {
            Console.WriteLine(
                string.Join("  ", row.Select((cell, column) => PlainText.Of(cell).PadRight(widths[column]))).TrimEnd()
            );
        }
    }

    /// <summary>Takes the remarks of a command that is not the process's own.</summary>
    public static AsyncLocal<Action<string>?> Listener { get; } = new();

    public static void Tell(string message) => (Listener.Value ?? WriteError)(message);

    public static void Warn(string warning) => Tell($"warning: {warning}");

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (var warning in warnings)
        {
            Warn(warning);
        }
    }

    private static void WriteError(string message) =>
        Console.Error.WriteLine(string.Join(Environment.NewLine, message.Split('\n').Select(PlainText.Of)));
}
