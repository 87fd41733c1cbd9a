using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace PdSim.Tests;

/// <summary>
/// Waits for what another thread or process will bring about. The limit is only there to end a test that has failed.
/// </summary>
internal static class Eventually
{
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);

    public static Task HoldsAsync(
        Func<bool> condition,
        [CallerArgumentExpression(nameof(condition))] string text = ""
    ) => HoldsAsync(() => Task.FromResult(condition()), text);

    public static async Task HoldsAsync(
        Func<Task<bool>> condition,
        [CallerArgumentExpression(nameof(condition))] string text = ""
    )
    {
        var waiting = Stopwatch.StartNew();
        while (!await condition())
        {
            await (
                waiting.Elapsed < Limit ? Task.Delay(40) : throw new TimeoutException($"This never came true: {text}")
            );
        }
    }
}
