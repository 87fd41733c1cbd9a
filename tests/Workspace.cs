namespace PdSim.Tests;

/// <summary>A temporary folder to run pdsim in, with a store of studies of its own.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly List<PdSimProcess> started = [];

    public Workspace()
    {
        Environment["PDSIM_DATA"] = PathOf("store");
        Environment["XDG_CACHE_HOME"] = Repository.PathOf("artifacts/cache");
    }

    public string Root { get; } = Directory.CreateTempSubdirectory("pdsim-test-").FullName;

    /// <summary>The assembly that is run.</summary>
    public string Program { get; init; } = Path.Combine(AppContext.BaseDirectory, "pdsim.dll");

    /// <summary>Variables for the commands that are started from now on.</summary>
    public Dictionary<string, string> Environment { get; } = [];

    public string PathOf(string relative) => Path.Combine(Root, relative);

    public string Write(string relative, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(relative))!);
        File.WriteAllText(PathOf(relative), text);
        return relative;
    }

    public Task<Finished> RunAsync(params IEnumerable<string> arguments) => RunInAsync(Root, arguments);

    public Task<Finished> RunInAsync(string folder, params IEnumerable<string> arguments) =>
        StartIn(folder, arguments).FinishAsync();

    public PdSimProcess Start(params IEnumerable<string> arguments) => StartIn(Root, arguments);

    public void Dispose()
    {
        started.ForEach(process => process.Dispose());
        Directory.Delete(Root, recursive: true);
    }

    private PdSimProcess StartIn(string folder, IEnumerable<string> arguments)
    {
        var process = new PdSimProcess(Program, PathOf(folder), arguments, Environment);
        lock (started)
        {
            started.Add(process);
        }

        return process;
    }
}
