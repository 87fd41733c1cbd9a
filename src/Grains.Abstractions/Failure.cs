namespace PdSim.Grains.Abstractions;

/// <summary>
/// Puts a failure that is no fault of the input into the same words, whether it stops a command or a stored study.
/// </summary>
internal static class Failure
{
    /// <summary>Null for a defect in PdSim itself.</summary>
    public static string? Explain(Exception error) =>
        error switch
        {
            OutOfMemoryException => "there is not enough memory; fewer --threads or --by strata need less",
            StudyException or IOException or UnauthorizedAccessException or InvalidDataException => error.Message,
            // This is how .NET reports a write past the system's limit on a file's size.
            ArgumentOutOfRangeException
                when error.Message.Contains("too large for the file system", StringComparison.Ordinal) =>
                "a file would be larger than the system allows",
            { InnerException: { } inner } => Explain(inner),
            _ => null,
        };
}
