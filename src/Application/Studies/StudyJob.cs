using System.Collections.Concurrent;

namespace PdSim.Application.Studies;

/// <summary>A study that this process follows until its folder is written. Any thread may read it.</summary>
/// <param name="result">The name of the folder that it writes.</param>
internal sealed class StudyJob(string analysis, string model, string result)
{
    private readonly Pace pace = new();

    public string Analysis => analysis;

    public string Model => model;

    public string Result => result;

    /// <summary>Its id in the store, once that is known.</summary>
    public string? Id { get; set; }

    public StudyState State { get; set; } = StudyState.Running;

    /// <summary>The latest report of its progress.</summary>
    public StudyStatus? Status { get; private set; }

    public string? TimeLeft { get; private set; }

    /// <summary>Whether the computing is over, and the folder is being written.</summary>
    public bool IsWriting { get; set; }

    /// <summary>Why it failed.</summary>
    public string? Fault { get; set; }

    /// <summary>What the command would have said on the way.</summary>
    public ConcurrentQueue<string> Notices { get; } = [];

    public CancellationTokenSource Stop { get; } = new();

    public void Report(StudyStatus status)
    {
        lock (pace)
        {
            Id = status.Id;
            Status = status;
            TimeLeft = pace.TimeLeft(status.Progress);
        }
    }
}
