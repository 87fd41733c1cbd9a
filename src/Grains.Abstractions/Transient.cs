using System.Net.Sockets;
using Orleans.Runtime.Messaging;
using Orleans.Serialization;

namespace PdSim.Grains.Abstractions;

/// <summary>Tells the failures of machines and networks, which trying again can cure, from all others.</summary>
internal static class Transient
{
    /// <summary>
    /// How long to wait for a quick call before repeating it. A call to a killed silo would hang for 30 seconds.
    /// </summary>
    public static readonly TimeSpan ReplyTime = TimeSpan.FromSeconds(4);

    public static bool Is(Exception error) =>
        error switch
        {
            RefusalException refusal => refusal.Kind == Refusal.Unavailable,
            InvalidMessageFrameException => false,
            AggregateException many => many.InnerExceptions.All(Is),
            _ => error
                is OrleansException
                    or TimeoutException
                    or OperationCanceledException
                    or IOException
                    or SocketException
                    or UnauthorizedAccessException
                    or ObjectDisposedException
                    or UnavailableExceptionFallbackException,
        };

    /// <summary>Waits longer after each attempt, up to about a second, and not in step with other callers.</summary>
    public static Task BackOffAsync(int attempt, CancellationToken cancellation) =>
        Task.Delay(Random.Shared.Next(20, 40) << Math.Min(attempt, 5), cancellation);
}
