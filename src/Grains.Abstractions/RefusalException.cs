using System.Text.Json;

namespace PdSim.Grains.Abstractions;

internal enum Refusal
{
    /// <summary>The model or the request is wrong.</summary>
    BadInput,

    /// <summary>The computation broke, and would again.</summary>
    Fault,

    /// <summary>Another silo, or this one later, may do it.</summary>
    Unavailable,
    NotFound,
    Conflict,
    QueueFull,
}

/// <summary>
/// The one exception that grains throw on purpose. It keeps an input's problems intact between processes.
/// </summary>
[GenerateSerializer]
[Alias("refusal")]
internal sealed class RefusalException(Refusal kind, string message) : Exception(message)
{
    public static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(10);

    [Id(0)]
    public Refusal Kind { get; } = kind;

    public IReadOnlyList<Problem> Problems =>
        ProblemsJson is null ? [] : JsonSerializer.Deserialize(ProblemsJson, StudyJson.Default.IReadOnlyListProblem)!;

    [Id(1)]
    private byte[]? ProblemsJson { get; init; }

    public static RefusalException From(Exception error) =>
        error switch
        {
            RefusalException refusal => refusal,
            InputException input => new(Refusal.BadInput, input.Message)
            {
                ProblemsJson = JsonSerializer.SerializeToUtf8Bytes(
                    input.Problems,
                    StudyJson.Default.IReadOnlyListProblem
                ),
            },
            _ when Transient.Is(error) => new(Refusal.Unavailable, error.Message),
            _ => new(Refusal.Fault, Failure.Explain(error) ?? $"{error.GetType().Name}: {error.Message}"),
        };

    /// <summary>The exception that the public API promises for this refusal.</summary>
    public Exception ToPublic() =>
        Kind switch
        {
            Refusal.BadInput => new InputException(Problems),
            Refusal.NotFound or Refusal.Conflict => new InputException(Message),
            Refusal.QueueFull => new QueueFullException(Message, RetryAfter),
            _ => new StudyException(Message),
        };
}
