using System.Text;

namespace PdSim.Engine.Tests;

/// <summary>Writes a valid model that draws on every feature of the format, from a seed.</summary>
internal sealed class RandomModel
{
    private readonly Random random;
    private readonly StringBuilder yaml = new("format: 1\n");
    private readonly List<List<string>> axes = [];
    private readonly List<string> dead;
    private readonly List<string> traits;
    private readonly List<string> moves = [];

    private RandomModel(int seed)
    {
        random = new Random(seed);
        axes.AddRange(
            Enumerable.Range(0, random.Next(1, 4)).Select(axis => Names($"s{axis}_", random.Next(2, 5 - (axis / 2))))
        );
        dead = Names("dead", random.Next(3));
        traits = Names("t", random.Next(4));
    }

    public static string Write(int seed)
    {
        var model = new RandomModel(seed);
        model.WriteSettings();
        model.WritePopulation();
        model.WriteNames();
        model.WriteCycle();
        model.WriteAmounts();
        return model.yaml.ToString();
    }

    private static List<string> Names(string stem, int count) =>
        [.. Enumerable.Range(0, count).Select(index => stem + index)];

    private string Pick(params List<string> choices) => choices[random.Next(choices.Count)];

    private string Number(double most) => (0.01 + (random.NextDouble() * (most - 0.01))).ToString("0.###");

    private bool Sometimes() => random.Next(3) == 0;

    private string State() => Pick(axes[random.Next(axes.Count)]);

    private string Trait() => traits.Count > 0 ? Pick(traits) : "male";

    private string Counter() => Sometimes() ? $"cycles_in(axis{random.Next(axes.Count)})" : "cycles_in_state";

    private string Condition() =>
        Pick(
            State(),
            State(),
            State(),
            "alive",
            $"{State()} or {State()}",
            $"{State()} and not {State()}",
            $"{State()} and {Trait()}",
            $"age >= 52 and {State()}",
            $"{Counter()} > 1",
            "watched",
            "mod(cycle, 2) == 0"
        );

    /// <summary>An expression that lies between 0 and 1.</summary>
    private string Share() =>
        Pick(
            Number(1),
            "p",
            "q",
            "risk",
            "by_age",
            "by_state",
            "trend",
            $"0.5 ^ {Trait()}",
            $"1 / {Counter()}",
            $"if({Condition()}, {Number(1)}, 0)",
            "min(1, age / 80)",
            "to_probability(cycle, 0.3)",
            "normal_cdf(year - 2001)"
        );

    private void WriteSettings()
    {
        yaml.AppendLine(
            $"time: {{cycles: {Pick("2", "4", "6")}, cycle_length: {Pick("1", "1", "0.5", "1 / 12", "2")}, "
                + $"start: 2000, clock: {Pick("start", "end")}, counting: "
                + $"{Pick("start", "half-cycle", "end", "simpson", "0.3")}}}"
        );
        yaml.AppendLine(
            $"discount: {{costs: {Number(0.1)}, qalys: {Pick("0", "0.015")}, at: "
                + $"{Pick("start", "middle", "end", "boundaries")}}}"
        );
        yaml.AppendLine(
            "states: "
                + $"{{{string.Join(", ", axes.Select((axis, index) => $"axis{index}: [{string.Join(", ", index == 0 ? axis.Concat(dead) : axis)}]"))}}}"
        );
        yaml.AppendLine($"dead: [{string.Join(", ", dead)}]");
    }

    private void WritePopulation()
    {
        string Start() =>
            string.Join(
                ", ",
                axes.Index()
                    .Where(_ => random.Next(2) == 0)
                    .Select(axis =>
                        $"{Pick(axis.Index == 0 ? [.. axis.Item, .. dead] : axis.Item)}: \"{Number(0.9)} * "
                        + $"{Pick("1", $"0.5 ^ {Trait()}", axis.Index > 0 ? Pick(axes[0]) : "female", "(age > 50)")}\""
                    )
            );

        yaml.AppendLine($"population:\n  sexes: {Pick("[female]", "[female, male]", "[male]")}");
        yaml.AppendLine(
            $"  baseline: {{ages: {Pick("50", "[50, 52]", "50.5")}, people: "
                + $"{Pick("100", "age + 30 * male")}, {Pick("", "total: 700, ")}start: {{{Start()}}}}}"
        );
        yaml.AppendLine(
            random.Next(2) == 0
                ? $"  entrants: {{ages: {Pick("50", "[51, 52]")}, people: "
                    + $"{Pick("20", "10 * cycle", "15 * (cycle != 2)")}, start: {{{Start()}}}}}"
                : ""
        );
        yaml.AppendLine(
            "traits: "
                + $"{{{string.Join(", ", traits.Select((trait, index) => $"{trait}: {Number(1)} * {Pick("1", "age / 60", index > 0 ? $"0.4 ^ {traits[index - 1]}" : "female")}"))}}}"
        );
    }

    private void WriteNames() =>
        yaml.AppendLine(
            $$"""
            parameters:
              p: {value: {{Number(0.8)}}, distribution: "beta(sd=0.005)"}
              q: p * p
              own: {{Number(1)}}
            formulas:
              risk: own * 0.6 ^ {{Trait()}} * 0.8 ^ {{State()}}
            groups:
              watched: {{Pick(State(), $"{State()} or {Trait()}", $"{State()} and age > 51", $"{Counter()} == 2")}}
            tables:
              ages: {keys: [sex, age], hold_last: [age], rows: "sex,age,by_age\nfemale,0-50,p\nfemale,51-53,{{Number(
                1
            )}}\nmale,0-51,{{Number(1)}}\nmale,52,risk"}
              states: {keys: [axis0], rows: "axis0,by_state{{string.Concat(
                axes[0].Concat(dead).Select(state => $"\\n{state},{Pick(Number(1), "q", "by_age")}")
            )}}"}
              years: {keys: [year], interpolate: year, rows: "year,trend\n2000.5,{{Number(1)}}\n2003,q"}
            scenarios:
              usual: {}
              other: {{Pick(
                "{p: p * 0.5}",
                "{own: own * 50 / age}",
                "{risk: risk * 0.5, q: 0}",
                $"{{own: 0.9 ^ {Counter()}}}"
            )}}
            """
        );

    private void WriteCycle()
    {
        yaml.AppendLine("cycle:");
        for (var step = random.Next(1, 4); step > 0; step--)
        {
            var byRates = random.Next(2) == 0;
            var count = Sometimes() && Sometimes() ? 11 : random.Next(1, 4);
            for (var move = 0; move < count; move++)
            {
                var to =
                    axes.Count > 1 && Sometimes() ? $"[{Pick(axes[0])}, {Pick(axes[1])}]"
                    : dead.Count > 0 && Sometimes() ? Pick(dead)
                    : State();
                var chance =
                    byRates ? $"rate: \"{Number(1.5)} * {Share()}\""
                    : move == count - 1 && Sometimes() ? "probability: rest"
                    : $"probability: \"{Share()} / {count}\"";
                var counting = Sometimes()
                    ? $", counting: \"{Pick("start", "end", byRates ? "exact" : "half-cycle", Share())}\""
                    : "";
                moves.Add($"m{moves.Count}");
                yaml.AppendLine(
                    $"  {(move == 0 ? '-' : ' ')} {moves[^1]}: {{from: "
                        + $"\"{(count > 3 ? "alive" : Condition())}\", to: {to}, {chance}{counting}}}"
                );
            }
        }
    }

    private void WriteAmounts()
    {
        string Amount() => $"\"{Number(100)} * {Share()}\"";
        string Terms() =>
            Sometimes()
                ? Amount()
                : $"{{{string.Join(", ", new[] { Condition(), Condition(), dead.Count > 0 ? Pick(dead) : "alive" }.Distinct().Select(condition => $"\"{condition}\": {(dead.Contains(condition) ? "7 * cycle" : Amount())}"))}}}";

        yaml.AppendLine(
            $"costs:\n  care: {{per_year: {Terms()}, per_move: {{{Pick(moves)}: {Amount()}}}}}\n"
                + $"  visits: {{per_cycle: {Terms()}, per_entry: {Terms()}, overall: 5 * cycle}}"
        );
        yaml.AppendLine($"qalys:\n  patient: {{per_year: {Terms()}, per_move: {{{Pick(moves)}: -0.1}}}}");
    }
}
