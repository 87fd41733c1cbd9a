namespace PdSim.Grains.Computing;

/// <summary>Bounds how many of something are in progress, and lets studies in by turns.</summary>
/// <param name="reserve">Further places, only for a study that has none.</param>
internal sealed class FairGate(Func<int> places, int reserve)
{
    private readonly Lock gate = new();
    private readonly FairQueue<(string Study, TaskCompletionSource Turn)> waiting = new();
    private readonly Dictionary<string, int> held = [];
    private int taken;

    /// <summary>Waits for a place, which is given back by disposing of it.</summary>
    public async Task<IDisposable> EnterAsync(string study, CancellationToken cancellation)
    {
        var turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (gate)
        {
            waiting.Enqueue(study, (study, turn));
            Admit();
        }

        using (cancellation.Register(() => turn.TrySetCanceled(cancellation)))
        {
            await turn.Task;
        }

        return new Lease<string>(study, () => Leave(study));
    }

    private void Leave(string study)
    {
        lock (gate)
        {
            taken--;
            if (--held[study] == 0)
            {
                held.Remove(study);
            }

            Admit();
        }
    }

    private void Admit()
    {
        var limit = places();
        while (waiting.TryDequeue(study => taken < limit + (held.ContainsKey(study) ? 0 : reserve), out var next))
        {
            if (next.Turn.TrySetResult())
            {
                taken++;
                held[next.Study] = held.GetValueOrDefault(next.Study) + 1;
            }
        }
    }
}
