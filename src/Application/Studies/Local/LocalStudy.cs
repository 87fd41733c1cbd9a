using PdSim.Grains.Storage;

namespace PdSim.Application.Studies.Local;

/// <summary>A local study that this process owns until it disposes of this.</summary>
internal sealed class LocalStudy(StoredStudy stored, IDisposable held, string stopPath) : IDisposable
{
    public StoredStudy Stored => stored;

    /// <summary>Whether another command wants to cancel or delete it.</summary>
    public bool IsAskedToStop => File.Exists(stopPath);

    public void Dispose() => held.Dispose();
}
