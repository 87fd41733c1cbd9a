namespace PdSim.Grains.Computing;

/// <summary>
/// Makes each value once for all who use it at the time, and forgets it when the last of them has left.
/// </summary>
internal sealed class SharedCache<T>
{
    private readonly Dictionary<string, CacheEntry> entries = [];

    /// <param name="make">Its token is cancelled once nobody waits for the value.</param>
    /// <param name="linger">How long to keep the value after this use, in case of another.</param>
    public async Task<Lease<T>> TakeAsync(
        string key,
        Func<CancellationToken, Task<T>> make,
        TimeSpan linger,
        CancellationToken cancellation
    )
    {
        CacheEntry? entry;
        lock (entries)
        {
            if (!entries.TryGetValue(key, out entry))
            {
                entries[key] = entry = new CacheEntry(make, new CancellationTokenSource());
            }

            entry.Users++;
        }

        try
        {
            return new Lease<T>(await entry.Value.Value.WaitAsync(cancellation).ConfigureAwait(false), () =>
                Leave(key, entry, linger)
            );
        }
        catch
        {
            Leave(key, entry, TimeSpan.Zero);
            throw;
        }
    }

    private void Leave(string key, CacheEntry entry, TimeSpan linger)
    {
        lock (entries)
        {
            if (--entry.Users > 0)
            {
                return;
            }

            if (linger == TimeSpan.Zero)
            {
                Forget(key, entry);
            }
            else
            {
                entry.Expiry ??= new Timer(_ => Forget(key, entry));
                entry.Expiry.Change(linger, Timeout.InfiniteTimeSpan);
            }
        }
    }

    private void Forget(string key, CacheEntry entry)
    {
        lock (entries)
        {
            if (entry.Users == 0 && entries.GetValueOrDefault(key) == entry)
            {
                entries.Remove(key);
                entry.Expiry?.Dispose();
                _ = entry.Unwanted.CancelAsync();
            }
        }
    }

    private sealed class CacheEntry(Func<CancellationToken, Task<T>> make, CancellationTokenSource unwanted)
    {
        public Lazy<Task<T>> Value { get; } = new(() => make(unwanted.Token));

        public CancellationTokenSource Unwanted => unwanted;

        public int Users { get; set; }

        public Timer? Expiry { get; set; }
    }
}
