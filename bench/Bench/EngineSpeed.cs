using System.Text.Json;

namespace PdSim.Bench;

/// <summary>
/// Times the published program against the C++ baseline. The cost of one more is the slope between a short and a long
/// run.
/// </summary>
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

    public static void Individuals(BenchRig rig)
    {
        File.WriteAllText(rig.PathOf("restless.yaml"), Restless);
        (string Name, string Model, int Cores)[] cases =
        [
            ("dementia-england", England, 1),
            ("dementia-england, two cores", England, 2),
            ("dementia-adults-35", "dementia-adults-35 --scenario pd-50", 1),
            ("dementia-seven-factor-corrected", "dementia-seven-factor-corrected --scenario growth", 1),
            ("A model in which 97% move in every cycle", rig.PathOf("restless.yaml"), 1),
        ];
        var personCycles = Array.ConvertAll(cases, each => PersonCycles(rig.Time($"run {each.Model} --json", 2)));
        var rounds = Rounds.Of(
            rig,
            cases.Select(each =>
                rig.Slope(
                    count => $"run {each.Model} --replicates {count}",
                    2 * each.Cores,
                    34 * each.Cores,
                    each.Cores
                )
            )
        );
        rounds.Print("One more replicate", cases.Select(each => each.Name), "Million person-cycles a second", row =>
            $"{personCycles[row] / rounds.Seconds(row).Median / 1e6:N0}"
        );

        TimingRange AgainstEngland(int row) =>
            rounds.Each((seconds, _) => seconds[row] / personCycles[row] / (seconds[0] / personCycles[0]));
        Console.WriteLine($"\nTwo threads give {rounds.Each((seconds, _) => seconds[0] / seconds[1])} times one.");
        Console.WriteLine(
            $"A person-cycle costs {AgainstEngland(2)} times as much in dementia-adults-35, "
                + $"and {AgainstEngland(3)} times in dementia-seven-factor-corrected."
        );
        Console.WriteLine(
            "The restless model does "
                + $"{rounds.Each((seconds, baseline) => personCycles[4] / 1e6 * baseline / seconds[4])} "
                + "million person-cycles in B."
        );
    }

    public static void Scale(BenchRig rig)
    {
        const string Command = "run dementia-england --scale ";

        // One replicate at scale 1 is too short to tell from start-up, so both scales are timed as one more replicate.
        var rounds = Rounds.Of(
            rig,
            [
                rig.Slope(count => $"{Command}1 --replicates {count}", 2, 12, 2),
                rig.Slope(count => $"{Command}10 --replicates {count}", 1, 3, 2),
            ]
        );
        rounds.Print("One more replicate of three scenarios, two cores", ["Scale 1", "Scale 10"], "Peak MB", row =>
            $"{rig.Time(Command + (row == 0 ? 1 : 10), 2).PeakMegabytes:0}"
        );
        Console.WriteLine(
            $"\nTen times the people take {rounds.Each((seconds, _) => seconds[1] / seconds[0])} times as long."
        );
    }

    public static void Commands(BenchRig rig)
    {
        string[] commands =
        [
            "run dementia-england",
            "run cvd-therapy",
            "psa cvd-therapy --iterations 10000",
            "psa dementia-england --iterations 500",
            "psa dementia-england --iterations 500 --scale 0.01",
            "psa dementia-england --iterations 20 --method individuals",
        ];

        // This first run also leaves each command its start-up cache.
        var megabytes = Array.ConvertAll(commands, command => rig.Time(command, 2).PeakMegabytes);
        Rounds
            .Of(rig, commands.Select(Func<double> (command) => () => rig.Time(command, 2).Seconds))
            .Print("Whole command, two cores", commands.Select(command => $"`{command}`"), "Peak MB", row =>
                $"{megabytes[row]:0}"
            );
    }

    public static void Iterations(BenchRig rig)
    {
        var rounds = Rounds.Of(
            rig,
            [
                rig.Slope(count => $"psa {England} --iterations {count}", 500, 3500, 1),
                rig.Slope(count => $"psa {England} --scale 0.01 --iterations {count}", 200, 1400, 1),
            ]
        );
        rounds.Print(
            "One more PSA iteration of one scenario, one core",
            ["Exact", "At `--scale 0.01`"],
            "Iterations a second",
            row => $"{1 / rounds.Seconds(row).Median:0}"
        );
    }

    private static double PersonCycles(Timed run) =>
        JsonElement
            .Parse(run.Output)
            .GetProperty("scenarios")
            .EnumerateObject()
            .First()
            .Value.GetProperty("totals")
            .GetProperty("person_cycles")
            .GetDouble();
}
