using System.Text.Json;

namespace PdSim.Bench;

/// <summary>Times the published program against the C++ baseline. The cost of one more is the slope between a short and a long run.</summary>
internal static class EngineSpeed
{
    private const string England = "dementia-england --scenario pd-50";

    private const string Restless = """
        format: 1
        time: {cycles: 60}
        population: {baseline: {people: 2000000}}
        states: {place: [a, b, c, d]}
        cycle:
          - to_a: {from: not a, to: a, probability: 0.33}
            to_b: {from: not b, to: b, probability: 0.31}
            to_c: {from: not c, to: c, probability: 0.32}
            to_d: {from: not d, to: d, probability: 0.33}
        costs: {fees: {per_year: {a: 1, b: 2}}}
        """;

    public static void Individuals(Rig rig)
    {
        Heading(rig, "One more replicate", "Person-cycles a second");
        var england = Replicate(rig, "dementia-england", England, 1);
        var both = Replicate(rig, "dementia-england, two cores", England, 2);
        var adults = Replicate(rig, "dementia-adults-35", "dementia-adults-35 --scenario pd-50", 1);
        var seven = Replicate(rig, "dementia-seven-factor-corrected", "dementia-seven-factor-corrected --scenario growth", 1);
        File.WriteAllText(rig.PathOf("restless.yaml"), Restless);
        var restless = Replicate(rig, "A model in which 97% move in every cycle", rig.PathOf("restless.yaml"), 1);
        Console.WriteLine($"\nTwo threads give {both / england:0.00} times one. A person-cycle costs {england / adults:0.00} times as much in dementia-adults-35, "
            + $"and {england / seven:0.00} times in dementia-seven-factor-corrected. The restless model does {restless * rig.Baseline / 1e6:N0} million in B.");

        Timed AtScale(double scale) => rig.Time($"run dementia-england --scale {scale}", 2, repeats: 2);
        var (startUp, whole, tenfold) = (AtScale(0.001).Seconds, AtScale(1).Seconds, AtScale(10));
        Console.WriteLine($"Less start-up, `run dementia-england --scale 10` takes {(tenfold.Seconds - startUp) / (whole - startUp):0.0} times as long as at scale 1, in {tenfold.PeakMegabytes:0} MB.");
    }

    public static void Commands(Rig rig)
    {
        Heading(rig, "Whole command, two cores", "Peak MB");
        foreach (var (command, repeats) in new[]
        {
            ("run dementia-england", 3), ("run cvd-therapy", 5), ("psa cvd-therapy --iterations 10000", 3), ("psa dementia-england --iterations 500", 1),
            ("psa dementia-england --iterations 500 --scale 0.01", 1), ("psa dementia-england --iterations 5 --method individuals", 1), ("psa dementia-england --iterations 20 --method individuals", 1),
        })
        {
            var timed = rig.Time(command, 2, repeats);
            Row(rig, $"`{command}`", timed.Seconds, $"{timed.PeakMegabytes:0}");
        }
    }

    public static void Iterations(Rig rig)
    {
        Heading(rig, "One more PSA iteration, one scenario, one core", "");
        foreach (var (name, options, count) in new[] { ("dementia-england, exact", "", 1000), ("dementia-england, --scale 0.01", " --scale 0.01", 300) })
        {
            double Seconds(int iterations) => rig.Time($"psa {England} --iterations {iterations}{options}", 1, repeats: 2).Seconds;
            Row(rig, name, (Seconds(2 * count) - Seconds(count)) / count, "");
        }
    }

    /// <returns>Person-cycles a second.</returns>
    private static double Replicate(Rig rig, string name, string model, int cores)
    {
        Timed With(int replicates) => rig.Time($"run {model} --replicates {replicates} --json", cores, repeats: 2);
        var (few, many) = (With(3 * cores), With(9 * cores));
        var seconds = (many.Seconds - few.Seconds) / (6 * cores);
        Row(rig, name, seconds, $"{PersonCycles(many) / seconds / 1e6:N0} million");
        return PersonCycles(many) / seconds;
    }

    private static double PersonCycles(Timed run) =>
        JsonElement.Parse(run.Output).GetProperty("scenarios").EnumerateObject().First().Value.GetProperty("totals").GetProperty("person_cycles").GetDouble();

    private static void Heading(Rig rig, string what, string more) => Console.WriteLine($"| {what} | Seconds | Against B = {rig.Baseline:0.00} s | {more} |\n|---|---|---|---|");

    private static void Row(Rig rig, string name, double seconds, string more) =>
        Console.WriteLine($"| {name} | {seconds:G3} | {(seconds < rig.Baseline / 2 ? $"B / {rig.Baseline / seconds:0.#}" : $"{seconds / rig.Baseline:0.00} B")} | {more} |");
}
