using System.Diagnostics;
using PdSim.Application.Studies;
using PdSim.Documents;

namespace PdSim.Cli.Output;

/// <summary>
/// Shows a study's progress and time left on standard error: one line that is redrawn in a terminal, and an occasional
/// plain line elsewhere.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private const int BarWidth = 20;

    private readonly bool isLive = !Console.IsErrorRedirected && !Terminal.IsDumb;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Pace pace = new();
    private TimeSpan nextPlainLine;
    private int drawn;

    public void Show(StudyStatus status)
    {
        var now = clock.Elapsed;
        var left = pace.TimeLeft(status.Progress);
        if (status.HasEnded)
        {
            return;
        }

        var text =
            $"{Math.Floor(status.Progress * 100)}%, {status.Done:N0} of {status.Total:N0} evaluations"
            + (
                status.Status == StudyState.Paused ? $", paused: {status.Reason}"
                : left is not null ? $", {left} left"
                : ""
            );
        if (isLive)
        {
            var filled = (int)(status.Progress * BarWidth);
            Draw($"{new string('█', filled)}{new string('░', BarWidth - filled)} {PlainText.Of(text)}");
        }
        else if (now >= nextPlainLine && (left is not null || now > TimeSpan.FromSeconds(2)))
        {
            // Ever less often, so that a night's log stays short.
            nextPlainLine = now + TimeSpan.FromSeconds(Math.Clamp(now.TotalSeconds / 4, 2, 60));
            Terminal.Tell(text);
        }
    }

    public void Dispose() => Clear();

    /// <summary>Erases the line, so that other output starts on a clean one.</summary>
    public void Clear()
    {
        if (drawn > 0)
        {
            Console.Error.Write($"\r{new string(' ', drawn)}\r");
            drawn = 0;
        }
    }

    private void Draw(string line)
    {
        var room = Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79;
        line = line[..Math.Min(line.Length, room)];
        Console.Error.Write($"\r{line.PadRight(Math.Min(drawn, room))}");
        drawn = line.Length;
    }
}
