namespace PdSim.Grains.Computing;

/// <summary>Dedicated threads for solving. They leave the thread pool free to answer probes and queries.</summary>
internal sealed class WorkerPool(int threads) : IDisposable
{
    /// <summary>Expressions may nest deeply, and some platforms give a new thread little stack.</summary>
    private const int StackBytes = 16 << 20;

    private readonly FairQueue<Action> waiting = new();
    private int started;
    private int idle;
    private bool closed;

    public int Threads => threads;

    /// <summary>How many work items are waiting for a thread.</summary>
    public int Waiting => waiting.Count;

    /// <summary>Work that is cancelled before its turn is skipped.</summary>
    public Task<T> RunAsync<T>(string study, Func<T> work, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (waiting)
        {
            ObjectDisposedException.ThrowIf(closed, this);
            waiting.Enqueue(study, Run);
            if (waiting.Count > idle && started < threads)
            {
                new Thread(Serve, StackBytes) { IsBackground = true, Name = $"worker {++started}" }.UnsafeStart();
            }

            Monitor.Pulse(waiting);
        }

        return result.Task;

        void Run()
        {
            try
            {
                cancellation.ThrowIfCancellationRequested();
                result.SetResult(work());
            }
            catch (Exception error)
            {
                result.SetException(error);
            }
        }
    }

    public void Dispose()
    {
        lock (waiting)
        {
            closed = true;
            Monitor.PulseAll(waiting);
        }
    }

    private void Serve()
    {
        while (ServeOne()) { }
    }

    /// <summary>A method of its own, so that an idle thread holds nothing of its last work.</summary>
    private bool ServeOne()
    {
        Action? work;
        lock (waiting)
        {
            while (!waiting.TryDequeue(_ => true, out work))
            {
                if (closed)
                {
                    return false;
                }

                idle++;
                Monitor.Wait(waiting);
                idle--;
            }
        }

        work();
        return true;
    }
}
