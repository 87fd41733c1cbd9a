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
    private string? pdsim;
    private string? baseline;

    /// <summary>The published program; PDSIM_PROGRAM names one that is built already.</summary>
    public string PdSim => pdsim ??= Environment.GetEnvironmentVariable("PDSIM_PROGRAM") ?? Publish();

    public string PathOf(string name) => Path.Combine(scratch.FullName, name);

    /// <summary>One run of pdsim, held to so many cores.</summary>
    public Timed Time(string arguments, int cores) =>
        Run("taskset", ["-c", $"0-{cores - 1}", PdSim, .. arguments.Split(' ')]);

    /// <summary>B: the seconds that one run of the baseline simulates for, on one core.</summary>
    public double TimeBaseline() =>
        JsonElement
            .Parse(Run("taskset", ["-c", "0", baseline ??= BuildBaseline(), Repository.PathOf("models/data")]).Output)
            .GetProperty("seconds")
            .GetDouble();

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

    private string BuildBaseline()
    {
        Run(
            "g++",
            ["-O3", "-march=native", "-o", PathOf("baseline"), Repository.PathOf("bench/baseline/baseline.cpp")]
        );
        return PathOf("baseline");
    }
}
