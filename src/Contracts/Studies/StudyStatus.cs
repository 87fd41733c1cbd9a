namespace PdSim;

/// <summary>Where a stored study stands.</summary>
public enum StudyState
{
    /// <summary>It is accepted, and shares the workers with every other running study.</summary>
    Running,

    /// <summary>It cannot go on for now, and keeps what it has finished. Its reason says why.</summary>
    Paused,

    /// <summary>Its result is ready.</summary>
    Done,

    /// <summary>It cannot succeed. Its reason says why.</summary>
    Failed,

    /// <summary>Someone stopped it. It keeps what it has finished, and can be resumed.</summary>
    Cancelled,
}

/// <summary>A stored study and its progress, at one moment.</summary>
public sealed record StudyStatus
{
    /// <summary>The study's name in its store.</summary>
    public required string Id { get; init; }

    /// <summary>The analysis, named as its command is.</summary>
    public required string Analysis { get; init; }

    /// <summary>The name of the model's file, without its extension.</summary>
    public required string Model { get; init; }

    /// <summary>Where it stands.</summary>
    public StudyState Status { get; init; }

    /// <summary>The evaluations finished. One evaluation solves one scenario once.</summary>
    public long Done { get; init; }

    /// <summary>The evaluations expected. A search may revise this as it goes.</summary>
    public long Total { get; init; }

    /// <summary>The share of the work that is done, from 0 to 1, with parts of evaluations.</summary>
    public double Progress { get; init; }

    /// <summary>When it was accepted.</summary>
    public DateTimeOffset Created { get; init; }

    /// <summary>
    /// Names the engine's build and arithmetic. Only silos with the same fingerprint work on the study.
    /// </summary>
    public required string Fingerprint { get; init; }

    /// <summary>Why it is paused or has failed; otherwise null.</summary>
    public string? Reason { get; init; }

    /// <summary>The faults in its model or request, if they are why it failed.</summary>
    public IReadOnlyList<Problem> Problems { get; init; } = [];

    internal bool HasEnded => Status is StudyState.Done or StudyState.Failed or StudyState.Cancelled;

    /// <summary>One line, such as <c>running: 300 of 1500 evaluations</c>.</summary>
    public override string ToString() =>
        $"{Status.ToString().ToLowerInvariant()}: {Done} of {Total} evaluations"
        + (Reason is null ? "" : $" ({Reason})");

    internal StudyStatus WithProgress(double done, long total) =>
        this with
        {
            Done = (long)done,
            Total = total,
            Progress = total == 0 ? 0 : Math.Min(1, done / total),
        };

    /// <summary>What to throw at someone who wanted this study's result.</summary>
    internal Exception ToException() =>
        Status switch
        {
            StudyState.Failed when Problems.Count > 0 => new InputException(Problems),
            StudyState.Failed => new StudyException($"study {Id} failed: {Reason}"),
            StudyState.Paused => new StudyException($"study {Id} is paused: {Reason}"),
            StudyState.Cancelled => new StudyException($"study {Id} was cancelled"),
            _ => new StudyException($"study {Id} has not finished"),
        };
}
