namespace PdSim.Studio.Tests.Rig;

/// <summary>A real <c>pdsim studio</c>, on a folder of its own inside a workspace.</summary>
internal sealed class StudioProcess : IDisposable
{
    private const string Folder = "models";

    public StudioProcess() => Directory.CreateDirectory(PathOf(""));

    public Workspace Workspace { get; } = new();

    public PdSimProcess Process { get; private set; } = null!;

    /// <summary>As it was printed, with the token.</summary>
    public Uri Address { get; private set; } = null!;

    public string PathOf(string name) => Workspace.PathOf($"{Folder}/{name}");

    public void Write(string name, string text) => Workspace.Write($"{Folder}/{name}", text);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public async Task StartAsync(params string[] options)
    {
        Process = Workspace.Start(["studio", Folder, "--no-browser", .. options]);
        var line = await Process.FirstLine;
        Address = new(line.Length > 0 ? line : (await Process.FinishAsync()).Success);
    }

    /// <summary>Runs a command, as the studio shows it, in the studio's folder.</summary>
    public Task<Finished> RunAsync(string command) => Workspace.RunInAsync(Folder, command.Split(' ').Skip(1));

    public void Dispose() => Workspace.Dispose();
}
