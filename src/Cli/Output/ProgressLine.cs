using System.Diagnostics;
using PdSim.Documents;

namespace PdSim.Cli.Output;

/// <summary>
/// Shows a study's progress and time left on standard error: one line that is redrawn in a terminal, and an occasional
/// plain line elsewhere.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private const int BarWidth = 20;

    /// <summary>Time left comes from the pace of this much of the recent past, since silos come and go.</summary>
    private static readonly TimeSpan PaceWindow = TimeSpan.FromSeconds(30);

    private readonly bool isLive = !Console.IsErrorRedirected && !Terminal.IsDumb;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Queue<(TimeSpan At, double Progress)> recent = new();
    private TimeSpan nextPlainLine;
    private int drawn;

    public void Show(StudyStatus status)
    {
        var now = clock.Elapsed;
        var left = TimeLeft(now, status.Progress);
        if (status.HasEnded)
        {
            return;
        }

        var text =
            $"{Math.Floor(status.Progress * 100)}%, {status.Done:N0} of {status.Total:N0} evaluations"
            + (
                status.Status == StudyState.Paused ? $", paused: {status.Reason}"
                : left is { } seconds ? $", {Duration(seconds)} left"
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

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 90 => $"{Math.Ceiling(seconds)} s",
            < 90 * 60 => $"{Math.Round(seconds / 60)} min",
            _ => $"{seconds / 3600:0.0} h",
        };

    private double? TimeLeft(TimeSpan now, double progress)
    {
        // Of the moments before anything moved, only the last says something about the pace.
        if (recent.Count == 1 && recent.Peek().Progress >= progress)
        {
            recent.Clear();
        }

        recent.Enqueue((now, progress));
        while (recent.Count > 2 && now - recent.Peek().At > PaceWindow)
        {
            recent.Dequeue();
        }

        var (since, from) = recent.Peek();
        return progress > from && progress < 1 ? (now - since).TotalSeconds * (1 - progress) / (progress - from) : null;
    }

    private void Draw(string line)
    {
        var room = Console.WindowWidth > 1 ? Console.WindowWidth - 1 : 79;
        line = line[..Math.Min(line.Length, room)];
        Console.Error.Write($"\r{line.PadRight(Math.Min(drawn, room))}");
        drawn = line.Length;
    }
}
