using System.Diagnostics;

namespace PdSim.Bench;

/// <summary>
/// Times the epi, dx and survival commands as processes: the MCMC examples, and files large enough to show a step
/// that is quadratic in rows.
/// </summary>
internal static class StatisticsSpeed
{
    private const string Latent = "--count count --priors priors-dementia.csv";

    private static readonly (string Name, string Command)[] Examples =
    [
        (
            "epi ratio, exact",
            "epi ratio surveys.csv --prevalent prevalent --population population --cases cases --person-years "
                + "person_years --terms age,survey"
        ),
        ("dx latent-class, one test", $"dx latent-class ad8.csv --tests ad8 {Latent}"),
        ("dx latent-class, two tests", $"dx latent-class screening-education.csv --tests ad8,mmse {Latent}"),
        (
            "dx latent-class, two dependent tests",
            $"dx latent-class screening-education.csv --tests ad8,mmse --dependence {Latent}"
        ),
    ];

    /// <param name="pdsim">The published program.</param>
    /// <param name="output">Takes a Markdown table.</param>
    public static void Run(string pdsim, TextWriter output)
    {
        output.WriteLine("| Command | Seconds |\n|---|---|");
        var examples = Repository.PathOf("examples/statistics");
        foreach (var (name, command) in Examples)
        {
            output.WriteLine($"| {name} | {Seconds(pdsim, examples, command):0.0} |");
        }

        var folder = Directory.CreateTempSubdirectory("pdsim-bench-");
        try
        {
            foreach (var rows in (int[])[250_000, 1_000_000])
            {
                WritePeople(Path.Combine(folder.FullName, "people.csv"), rows);
                var logistic = Seconds(
                    pdsim,
                    folder.FullName,
                    "dx logistic people.csv --outcome ill --terms first,second,age,area"
                );
                var roc = Seconds(pdsim, folder.FullName, "dx roc people.csv --truth ill --score first,second");
                output.WriteLine($"| dx logistic, four terms, {rows:N0} rows | {logistic:0.0} |");
                output.WriteLine($"| dx roc, two scores, {rows:N0} rows | {roc:0.0} |");
            }

            foreach (var rows in (int[])[1000, 100_000, 1_000_000])
            {
                WriteTrial(Path.Combine(folder.FullName, "trial.csv"), rows);
                var seconds = Seconds(pdsim, folder.FullName, "survival fit trial.csv --time time --event event");
                output.WriteLine($"| survival fit, ten families, {rows:N0} rows | {seconds:0.0} |");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    // Hardly two people share a score, so no rows can be merged.
    private static void WritePeople(string path, int rows)
    {
        var random = new Random(1);
        using var file = new StreamWriter(path);
        file.WriteLine("ill,first,second,age,area");
        for (var row = 0; row < rows; row++)
        {
            var first = random.NextDouble();
            var second = random.NextDouble();
            var age = random.Next(65, 100);
            var area = random.Next(20);
            var logOdds = (3 * first) + second + (0.05 * age) + (0.02 * area) - 8;
            file.WriteLine(
                $"{(random.NextDouble() < 1 / (1 + Math.Exp(-logOdds)) ? 1 : 0)},{first:F9},"
                    + $"{second:F9},{age},area {area}"
            );
        }
    }

    // Hardly two people share a time.
    private static void WriteTrial(string path, int rows)
    {
        var random = new Random(1);
        using var file = new StreamWriter(path);
        file.WriteLine("time,event");
        for (var row = 0; row < rows; row++)
        {
            var death = 20 * Math.Pow(-Math.Log(1 - random.NextDouble()), 0.75) * (0.5 + random.NextDouble());
            var censoring = 10 + (40 * random.NextDouble());
            file.WriteLine($"{Math.Min(death, censoring):R},{(death <= censoring ? 1 : 0)}");
        }
    }

    private static double Seconds(string pdsim, string folder, string command)
    {
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(Path.GetFullPath(pdsim), command + " --json")
            {
                WorkingDirectory = folder,
                RedirectStandardOutput = true,
            }
        )!;
        process.StandardOutput.BaseStream.CopyTo(Stream.Null);
        process.WaitForExit();
        return process.ExitCode == 0
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"pdsim {command} ended with {process.ExitCode}.");
    }
}
