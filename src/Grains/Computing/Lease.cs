namespace PdSim.Grains.Computing;

/// <summary>The use of something shared, until this is disposed of.</summary>
internal sealed class Lease<T>(T value, Action giveBack) : IDisposable
{
    private Action? pending = giveBack;

    public T Value => value;

    public void Dispose() => Interlocked.Exchange(ref pending, null)?.Invoke();
}
