namespace PdSim;

/// <summary>A study gave no result, or its cluster could not be reached, through no fault in the input.</summary>
public class StudyException : Exception
{
    internal StudyException(string message, Exception? cause = null)
        : base(message, cause) { }
}

/// <summary>The cluster holds as many unfinished studies as it allows. Nothing was stored.</summary>
public sealed class QueueFullException : StudyException
{
    internal QueueFullException(string message, TimeSpan retryAfter)
        : base(message) => RetryAfter = retryAfter;

    /// <summary>How long to wait before trying again.</summary>
    public TimeSpan RetryAfter { get; }
}
