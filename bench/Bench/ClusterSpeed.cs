using System.Diagnostics;
using System.Net.Http.Json;
using PdSim.Silo.Tests.Rig;

namespace PdSim.Bench;

/// <summary>
/// Times real silos of one thread each on Azurite, through the HTTP API. Azurite shares their processors.
/// </summary>
internal static class ClusterSpeed
{
    private const int Studies = 200;

    public static async Task TwoSilosAsync(BenchRig rig)
    {
        using var storage = new Azurite();
        using var workspace = await JoinAsync(rig, storage);
        Console.WriteLine(
            "| Silos | Seconds for 40 iterations of dementia-england at --scale 0.5 | Speed | Same bytes "
                + "|\n|---|---|---|---|"
        );
        var first = await new SiloProcess(workspace).StartAsync();
        var one = await TimeAsync();
        Console.WriteLine($"| 1 | {one.Seconds:0.0} | 1 | |");
        await new SiloProcess(workspace).StartAsync();
        var two = await TimeAsync();
        Console.WriteLine($"| 2 | {two.Seconds:0.0} | {one.Seconds / two.Seconds:0.00} | {one.Result == two.Result} |");

        async Task<(double Seconds, string Result)> TimeAsync()
        {
            // The first study on a silo also pays for compiling.
            await RunAsync(first, Psa(6));
            var clock = Stopwatch.StartNew();
            var result = await RunAsync(first, Psa(40));
            return (clock.Elapsed.TotalSeconds, result);
        }

        static object Psa(int iterations) =>
            new
            {
                analysis = "psa",
                model = "dementia-england",
                scale = 0.5,
                iterations,
            };
    }

    public static async Task ManyStudiesAsync(BenchRig rig)
    {
        const int Seeds = 4;
        using var storage = new Azurite();
        using var workspace = await JoinAsync(rig, storage);
        var expected = Enumerable
            .Range(0, Seeds)
            .Select(seed => rig.Time($"run cvd-therapy --people 2000 --seed {seed} --json", 2).Output)
            .ToList();
        var silos = await Task.WhenAll(
            new SiloProcess(workspace).StartAsync(),
            new SiloProcess(workspace).StartAsync()
        );

        Console.WriteLine(
            "| Studies at once | Seconds | With the bytes of a local run | Peak MB, "
                + "both silos | MB when idle again |\n|---|---|---|---|---|"
        );
        foreach (var count in (int[])[20, Studies, Studies])
        {
            var clock = Stopwatch.StartNew();
            var peak = 0.0;
            var all = Task.WhenAll(
                Enumerable
                    .Range(0, count)
                    .Select(async study =>
                        await RunAsync(
                            silos[study % 2],
                            new
                            {
                                analysis = "run",
                                model = "cvd-therapy",
                                people = 2000,
                                seed = study % Seeds,
                            },
                            pollMilliseconds: 1000
                        ) == expected[study % Seeds]
                    )
            );
            while (await Task.WhenAny(all, Task.Delay(100)) != all)
            {
                peak = Math.Max(peak, Megabytes());
            }

            var seconds = clock.Elapsed.TotalSeconds;
            await Task.Delay(TimeSpan.FromSeconds(12));
            Console.WriteLine(
                $"| {count} | {seconds:0.0} | {(await all).Count(same => same)} | {peak:0} | {Megabytes():0} |"
            );
        }

        double Megabytes() => silos.Sum(silo => silo.Process.Megabytes);
    }

    private static async Task<Workspace> JoinAsync(BenchRig rig, Azurite storage)
    {
        await (Azurite.Absence is { } why ? throw new InvalidOperationException(why) : storage.StartAsync());
        return new Workspace { Program = rig.PdSim + ".dll", Environment = { ["PDSIM_CLUSTER"] = storage.Connection } };
    }

    private static async Task<string> RunAsync(SiloProcess silo, object request, int pollMilliseconds = 100)
    {
        var study =
            $"{(await silo.Http.PostAsJsonAsync("/v1/studies", request)).EnsureSuccessStatusCode().Headers.Location}";
        while ((await silo.GetAsync(study)).GetProperty("status").GetString() == "running")
        {
            await Task.Delay(pollMilliseconds);
        }

        return await silo.Http.GetStringAsync($"{study}/result");
    }
}
