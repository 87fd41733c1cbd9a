using System.Diagnostics;

namespace PdSim.Application.Studies;

/// <summary>Estimates how long a study has left.</summary>
internal sealed class Pace
{
    /// <summary>Time left comes from the pace of this much of the recent past, since silos come and go.</summary>
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(30);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Queue<(TimeSpan At, double Progress)> recent = new();

    /// <summary>
    /// Notes the share that is now done, and gives a time such as "3 min"; null until there is a pace.
    /// </summary>
    public string? TimeLeft(double progress)
    {
        var now = clock.Elapsed;

        // Of the moments before anything moved, only the last says something about the pace.
        if (recent.Count == 1 && recent.Peek().Progress >= progress)
        {
            recent.Clear();
        }

        recent.Enqueue((now, progress));
        while (recent.Count > 2 && now - recent.Peek().At > Window)
        {
            recent.Dequeue();
        }

        var (since, from) = recent.Peek();
        return progress > from && progress < 1
            ? Duration((now - since).TotalSeconds * (1 - progress) / (progress - from))
            : null;
    }

    private static string Duration(double seconds) =>
        seconds switch
        {
            < 90 => $"{Math.Ceiling(seconds)} s",
            < 90 * 60 => $"{Math.Round(seconds / 60)} min",
            _ => $"{seconds / 3600:0.0} h",
        };
}
