using Microsoft.AspNetCore.Components;
using PdSim.Application;

namespace PdSim.Studio.Parts;

/// <summary>A part of a page whose actions may take time or fail, and which may keep an eye on the disk.</summary>
/// <remarks>Blazor needs components and their parameters to be public. Nothing outside PdSim should use them.</remarks>
public abstract class StudioComponent : ComponentBase, IDisposable
{
    private readonly CancellationTokenSource leaving = new();

    [Inject]
    private protected ServedFolder Served { get; set; } = null!;

    [Inject]
    private protected NavigationManager Navigation { get; set; } = null!;

    /// <summary>Why the last action failed.</summary>
    private protected string? Fault { get; set; }

    private protected bool IsBusy { get; private set; }

    /// <summary>Cancelled when the component is no longer shown.</summary>
    private protected CancellationToken Leaving => leaving.Token;

    public virtual void Dispose()
    {
        leaving.Cancel();
        GC.SuppressFinalize(this);
    }

    private protected async Task TryAsync(Func<Task> action)
    {
        Fault = null;
        IsBusy = true;
        try
        {
            await action();
        }
        catch (OperationCanceledException)
        {
            // Whoever cancelled it knows.
        }
        catch (Exception error)
        {
            Fault = Faults.Explain(error);
        }
        finally
        {
            IsBusy = false;
        }
    }

    private protected Task TryAsync(Action action) =>
        TryAsync(() =>
        {
            action();
            return Task.CompletedTask;
        });

    /// <summary>
    /// Calls this twice a second while the component is shown, and draws it again if that gives true.
    /// </summary>
    private protected void Watch(Func<Task<bool>> look) => _ = WatchAsync(look);

    private async Task WatchAsync(Func<Task<bool>> look)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(0.5));
        string? lastFault = null;
        while (await timer.WaitForNextTickAsync() && !Leaving.IsCancellationRequested)
        {
            try
            {
                var hasChanged = await look();
                if (lastFault is not null && Fault == lastFault)
                {
                    Fault = null;
                    hasChanged = true;
                }

                lastFault = null;
                if (!hasChanged)
                {
                    continue;
                }
            }
            catch (Exception error)
            {
                lastFault = Faults.Explain(error);
                Fault = lastFault;
            }

            StateHasChanged();
        }
    }
}
