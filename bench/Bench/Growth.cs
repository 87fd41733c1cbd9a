using System.Diagnostics;
using System.Text;

namespace PdSim.Bench;

/// <summary>
/// Shows what ten times the cycles, states, events or other parts of a model costs, from reading the model to the bytes
/// of its result.
/// </summary>
internal static class Growth
{
    public static void Run()
    {
        Console.WriteLine(
            "| Ten times the | From | Time, ms | Times as long | The same, "
                + "less garbage collection | Times the memory allocated |\n|---|---|---|---|---|---|"
        );
        foreach (
            var (name, size, model) in new (string, int, Func<int, ModelBundle>)[]
            {
                ("cycles", 500, size => Model(size, 20, 2, 100)),
                ("states", 500, size => Model(40, size, 2, 100)),
                ("scenarios", 200, size => Model(40, 5, size, 100)),
                ("table rows", 50_000, size => Model(40, 5, 2, size)),
                ("attributes", 20, size => People(size, 1, 10)),
                ("events", 20, size => People(1, size, 10)),
                ("sample rows", 50_000, size => People(1, 1, size)),
            }
        )
        {
            var small = Measure(model(size));
            var large = Measure(model(10 * size));
            Console.WriteLine(
                $"| {name} | {size:N0} | {small.Milliseconds:0} to {large.Milliseconds:0} | "
                    + $"{large.Milliseconds / small.Milliseconds:0.0} | {large.Working / small.Working:0.0} | "
                    + $"{large.Bytes / small.Bytes:0.0} |"
            );
        }
    }

    private static ModelBundle Model(int cycles, int states, int scenarios, int rows)
    {
        var yaml = $$$"""
            format: 1
            time: {cycles: {{{cycles}}}, cycle_length: 0.01}
            parameters: {pace: 20}
            population: {baseline: {start: { {{{Each(states, ", ", state => $"s{state}: 1 / {states}")}}} } } }
            states: {stage: [{{{Each(states, ", ", state => $"s{state}")}}}, dead]}
            dead: [dead]
            tables: {life: {keys: [age], file: life.csv}}
            cycle:
              - die: {from: alive, to: dead, rate: death_rate}
            {{{Each(states, "\n", state =>
                $"    m{state}: {{from: s{state}, to: s{(state + 1) % states}, rate: pace + {state} / {states}}}"
            )}}}
            costs: {care: {per_year: { {{{Each(states, ", ", state => $"s{state}: {state}")}}} } } }
            scenarios: {{{{Each(scenarios, ", ", scenario => $"c{scenario}: {{pace: {scenario + 20}}}")}}}}
            """;
        var table = "age,death_rate\n" + Each(rows, "\n", row => $"{row},{0.01 + (row * 1e-7)}");
        return new ModelBundle(
            "model.yaml",
            new Dictionary<string, byte[]>
            {
                ["model.yaml"] = Encoding.UTF8.GetBytes(yaml),
                ["life.csv"] = Encoding.UTF8.GetBytes(table),
            }
        );
    }

    /// <summary>100,000 people, who have as many events in all however many kinds there are.</summary>
    private static ModelBundle People(int attributes, int events, int rows)
    {
        var drifting = Each(attributes, ", ", index =>
            $"a{index}: {{start: 0, each_cycle: \"a{index} + normal(mean=0, sd=1)\"}}"
        );
        var repeating = Each(events, "", index => $"\n  e{index}: {{from: alive, rate: 0.2 / {events}}}");
        var yaml = $$$"""
            format: 1
            time: {cycles: 5}
            population: {baseline: {total: 1, sample: {file: survey.csv} } }
            states: {health: [well, dead]}
            dead: [dead]
            attributes: { {{{drifting}}} }
            events:
              die: {from: alive, to: dead, rate: 0.01 * exp(a0 / 10)}{{{repeating}}}
            costs: {care: {per_year: age}}
            """;
        return Sample.Bundle(
            yaml,
            ("survey.csv", "age,a0\n" + Each(rows, "\n", row => $"{40 + (row % 40)},{row % 7}"))
        );
    }

    private static string Each(int count, string separator, Func<int, string> text) =>
        string.Join(separator, Enumerable.Range(0, count).Select(text));

    private static (double Milliseconds, double Working, double Bytes) Measure(ModelBundle model)
    {
        var runs = new List<(double, double, double)>();
        var all = Stopwatch.StartNew();
        while (runs.Count < 3 || all.Elapsed.TotalSeconds < 3)
        {
            GC.Collect();
            var start = Stopwatch.GetTimestamp();
            var paused = GC.GetTotalPauseDuration();
            var allocated = GC.GetTotalAllocatedBytes();
            PdSimJson.Write(Sample.Run(new RunRequest(model)));
            var elapsed = Stopwatch.GetElapsedTime(start);
            runs.Add(
                (
                    elapsed.TotalMilliseconds,
                    (elapsed - (GC.GetTotalPauseDuration() - paused)).TotalMilliseconds,
                    GC.GetTotalAllocatedBytes() - allocated
                )
            );
        }

        return runs.Min();
    }
}
