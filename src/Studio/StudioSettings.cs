using PdSim.Application.Commands;

namespace PdSim.Studio;

/// <summary>What <c>pdsim studio</c> was asked. It is not a record, whose text would show the connection.</summary>
internal sealed class StudioSettings(string folder, CommandSet commands)
{
    public string Folder => folder;

    public CommandSet Commands => commands;

    /// <summary>0 for any that is free.</summary>
    public int Port { get; init; }

    /// <summary>A cluster's connection string, or null for this machine.</summary>
    public string? Cluster { get; init; }

    public bool OpensBrowser { get; init; }
}
