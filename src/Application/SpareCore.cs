namespace PdSim.Application;

/// <summary>Loads code ahead of its use, where a second processor makes that free.</summary>
internal static class SpareCore
{
    public static void Run(Action warmUp)
    {
        if (Environment.ProcessorCount > 1)
        {
            _ = Task.Run(warmUp);
        }
    }
}
