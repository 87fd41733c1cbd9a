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
            AggregateException { InnerException: { } first } => Explain(first),
            _ => null,
        };
}
