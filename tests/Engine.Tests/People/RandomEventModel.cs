namespace PdSim.Engine.Tests.People;

/// <summary>Writes a valid model with events, in which nothing reads the cycle, from a seed.</summary>
internal static class RandomEventModel
{
    public static readonly string[] Curves =
    [
        "family: exponential, rate: 0.3",
        "family: weibull, shape: 1.7, scale: 30, unit: months",
        "family: weibull-ph, shape: 0.7, scale: 0.3, cure: 0.2",
        "family: gompertz, shape: -0.3, rate: 0.5",
        "family: gompertz, shape: 0.2, rate: 0.1",
        "family: lognormal, meanlog: 1, sdlog: 0.8",
        "family: loglogistic, shape: 1.4, scale: 3",
        "family: gamma, shape: 0.6, rate: 0.2",
        "family: gengamma, mu: 1, sigma: 0.6, q: 1.3",
        "family: gengamma, mu: 1, sigma: 0.6, q: -0.8",
        "family: gengamma, mu: 1, sigma: 0.6, q: 0.0005",
        "family: spline, knots: [-2, 0.2, 1.5], gamma: [-1.2, 1.6, 0.1]",
        "family: spline, scale: odds, knots: [-2, 0.2, 1.5], gamma: [-1.2, 1.6, 0.1]",
        "family: spline, scale: normal, knots: [-2, 1.5], gamma: [-1.2, 0.9]",
        "family: piecewise, times: [0, 1.5, 4], rates: [0.4, 0, 0.2]",
        "family: kaplan-meier, until: 3, then: tail, rows: \"time,survival\\n0.7,0.9\\n2,0.6\\n2.6,0.55\\n4,0.1\"",
    ];

    /// <param name="time">What stands under time. Its cycles must make six years.</param>
    /// <param name="moreEvents">Lines to go first under events.</param>
    public static string Write(int seed, string time = "cycles: 6", string moreEvents = "")
    {
        var random = new Random(seed);
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string From() => Pick("well", "ill", "alive", "on", "ill and off", "well and count < 2");
        string Timing() =>
            Pick(
                $"rate: {Pick("0.3", "0.2 * frailty", "0.1 * (1 + count)", "0.4 * on")}",
                $"curve: {Pick("a", "b", "\"if(smoker, a, b)\"")}, since: {Pick("start", "health", "care")}, "
                    + $"hazard_ratio: {Pick("1", "0.6 ^ on", "frailty")}, offset: {Pick("0", "0.37")}",
                $"after: {Pick("0.5", "1.3", "\"uniform(min=0.2, max=3)\"", "0.3 + years_in(care) / 7")}"
            );
        string Effect() =>
            Pick(
                "to: ill",
                "to: well",
                "to: [ill, on]",
                "to: off",
                "to: {dead: 0.2, on: 0.5}",
                "set: {count: count + 1}",
                "to: on, set: {frailty: \"gamma(shape=4, rate=4)\"}"
            );
        var events = Enumerable
            .Range(0, random.Next(2, 6))
            .Select(index => $"  e{index}: {{from: {From()}, {Timing()}, {Effect()}}}")
            .ToList();
        return $$$"""
            format: 1
            time: { {{{time}}} }
            discount: {costs: 0.06, qalys: {{{Pick("0", "0.06", "0.015")}}} }
            population: {sexes: [female, male], baseline: {ages: [50, 51], people: 10, start: {on: 0.3} } }
            traits: {smoker: 0.4}
            attributes: {frailty: "lognormal(meanlog=0, sdlog=0.3)", count: 0}
            states: {health: [well, ill, dead], care: [off, on]}
            dead: [dead]
            groups: {frail: frailty > 1}
            curves:
              tail: {family: weibull, shape: 1.2, scale: 5}
              a: { {{{Pick(Curves)}}} }
              b: { {{{Pick(Curves)}}} }
            events:
            {{{moreEvents}}}
            {{{string.Join('\n', events)}}}
              die: {from: alive, to: dead, rate: 0.05 * (1 + 2 * ill + male)}
            costs: {care: {per_year: {ill: 100 * frailty, on: 30}, per_move: {e0: age + count}, per_entry: 5} }
            qalys: {patient: {per_year: 0.9 - 0.2 * ill} }

            """;
    }
}
