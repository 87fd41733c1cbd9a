namespace PdSim.Bench;

/// <summary>Times models that read how long someone has been in a state.</summary>
internal static class Counters
{
    private const int Months = 12;

    private const string Weekly = """
        format: 1
        time: {cycles: 2080, cycle_length: 1 / 52}
        population: {baseline: {ages: 50}}
        states: {health: [well, ill, dead]}
        dead: [dead]
        cycle:
          - die: {from: alive, to: dead, rate: 0.005 * exp(0.08 * (age - 50)) * (1 + 3 * ill / sqrt(cycles_in_state))}
            fall_ill: {from: well, to: ill, rate: 0.1}
            recover: {from: ill, to: well, rate: 2 / cycles_in_state ^ 0.5}
        costs: {care: {per_year: {ill: "if(cycles_in_state <= 4, 50000, 5000)"}}}
        """;

    public static void Run(BenchRig rig)
    {
        File.WriteAllText(rig.PathOf("weekly.yaml"), Weekly);
        var exact = rig.Time($"run {rig.PathOf("weekly.yaml")}", 2);
        var sampled = rig.Time($"run {rig.PathOf("weekly.yaml")} --people 100000", 2);
        Console.WriteLine(
            $"A weekly model over 40 years with cycles_in_state takes {exact.Seconds:0.0} s exactly, "
                + $"and {sampled.Seconds:0.0} s for 100,000 people, as whole commands."
        );

        string[] tunnel = [.. Enumerable.Range(1, Months).Select(month => $"ill{month}")];
        var onward = tunnel.Zip(tunnel.Skip(1), (from, to) =>
            $"leave_{from}: {{from: {from}, to: {to}, probability: 1}}"
        );
        File.WriteAllText(rig.PathOf("counted.yaml"), Monthly(["ill"], $"ill and cycles_in_state >= {Months}", []));
        File.WriteAllText(rig.PathOf("tunnel.yaml"), Monthly(tunnel, tunnel[^1], onward));
        Func<double> Draw(string file) =>
            rig.Slope(count => $"psa {rig.PathOf(file)} --iterations {count}", 200, 1200, 1);

        var rounds = Rounds.Of(Draw("tunnel.yaml"), [Draw("counted.yaml")]);
        Console.WriteLine(
            $"In monthly cycles over 60 years, one more exact draw with cycles_in_state >= {Months} takes "
                + $"{rounds.Each((seconds, tunnels) => seconds[0] / tunnels)} times as long as with tunnel states."
        );
    }

    private static string Monthly(string[] ill, string isLate, IEnumerable<string> onward) =>
        $$$"""
            format: 1
            time: {cycles: 720, cycle_length: 1 / 12}
            parameters: {onset: {value: 0.05, distribution: "gamma(cv=0.2)"}}
            states: {health: [well, {{{string.Join(", ", ill)}}}, dead]}
            dead: [dead]
            cycle:
              - die: {from: alive, to: dead, rate: "if(well, 0.02, if({{{isLate}}}, 0.05, 0.2))"}
              - fall_ill: {from: well, to: {{{ill[0]}}}, rate: onset}
                {{{string.Join("\n    ", onward)}}}
            costs: {care: {per_year: "if(well, 0, if({{{isLate}}}, 2000, 9000))"}}
            """;
}
