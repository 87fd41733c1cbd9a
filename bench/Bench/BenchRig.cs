using System.Diagnostics;
using System.Text.Json;

namespace PdSim.Bench;

/// <summary>One run of a program.</summary>
internal sealed record Timed(double Seconds, double PeakMegabytes, string Output);

/// <summary>
/// Builds the published program and the C++ baseline when they are first wanted, and times processes.
/// </summary>
internal sealed class BenchRig : IDisposable
{
    private readonly DirectoryInfo scratch = Directory.CreateTempSubdirectory("pdsim-bench-");
    private readonly HashSet<string> baselines = [];
    private string? pdsim;

    /// <summary>The published program; PDSIM_PROGRAM names one that is built already.</summary>
    public string PdSim => pdsim ??= Environment.GetEnvironmentVariable("PDSIM_PROGRAM") ?? Publish();

    public string PathOf(string name) => Path.Combine(scratch.FullName, name);

    /// <summary>One run of pdsim, held to so many cores.</summary>
    public Timed Time(string arguments, int cores) =>
        Run("taskset", ["-c", $"0-{cores - 1}", PdSim, .. arguments.Split(' ')]);

    /// <summary>B: the seconds that one run of the baseline simulates for, on one core.</summary>
    public double TimeBaseline() => TimeBaseline("baseline");

    /// <param name="name">That of a C++ file in bench/baseline.</param>
    public double TimeBaseline(string name) =>
        JsonElement
            .Parse(Run("taskset", ["-c", "0", Built(name), Repository.PathOf("models/data")]).Output)
            .GetProperty("seconds")
            .GetDouble();

    /// <summary>The seconds for one more, from a command with few and with many.</summary>
    public Func<double> Slope(Func<int, string> command, int few, int many, int cores) =>
        () => (Time(command(many), cores).Seconds - Time(command(few), cores).Seconds) / (many - few);

    public void Dispose() => scratch.Delete(recursive: true);

    private static double PeakMegabytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 / 1e6;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }

    private Timed Run(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["PDSIM_DATA"] = PathOf("store") },
        };
        start.Environment.Remove("PDSIM_CLUSTER");
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        var peak = 0.0;
        while (!process.WaitForExit(40))
        {
            peak = Math.Max(peak, PeakMegabytes(process));
        }

        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new Timed(seconds, peak, output.Result)
            : throw new InvalidOperationException($"{program} failed: {errors.Result}{output.Result}");
    }

    private string Publish()
    {
        Run(
            "dotnet",
            [
                "publish",
                Repository.PathOf("src/Cli"),
                "-c",
                "Release",
                "-o",
                PathOf("program"),
                "--disable-build-servers",
            ]
        );
        return PathOf("program/pdsim");
    }

    private string Built(string name)
    {
        if (baselines.Add(name))
        {
            Run("g++", ["-O3", "-march=native", "-o", PathOf(name), Repository.PathOf($"bench/baseline/{name}.cpp")]);
        }
        return PathOf(name);
    }
}
