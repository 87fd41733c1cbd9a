using static PdSim.Engine.Tests.People.PeopleRig;

namespace PdSim.Engine.Tests.People;

public class EventTests
{
    public static TheoryData<int> Seeds => [.. RandomModelTests.Seeds.Cast<int>().Where(seed => seed % 4 == 0)];

    public static TheoryData<string> Curves => [.. RandomEventModel.Curves];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void An_event_that_changes_nothing_changes_no_life(int seed) =>
        AssertSameTotals(
            Run(RandomEventModel.Write(seed), 500),
            Run(
                RandomEventModel.Write(
                    seed,
                    moreEvents: "  idle: {from: alive, rate: 2}\n  tick: {from: alive, after: 0.41}"
                ),
                500
            )
        );

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Where_nothing_reads_the_cycle_its_length_changes_no_total(int seed)
    {
        var whole = Run(RandomEventModel.Write(seed, "cycles: 1, cycle_length: 6"), 500);

        // Years for the totals make the engine stop at each cycle, where it would otherwise leap from event to event.
        var monthly = Request(RandomEventModel.Write(seed, "cycles: 72, cycle_length: 1 / 12"), 500);
        var leaping = Sample.Run(monthly).Scenarios["base"];
        var stepping = Sample.Run(monthly with { Years = new(0, 5) }).Scenarios["base"];
        AssertSameTotals(whole, leaping, "person_cycles");
        AssertSameTotals(leaping, stepping);
        AssertClose("the standard error", leaping.StandardErrors!["cost"], stepping.StandardErrors!["cost"]);
        foreach (var (measure, series) in leaping.ByCycle!)
        {
            Assert.All(series.Zip(stepping.ByCycle![measure]), pair => AssertClose(measure, pair.First, pair.Second));
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Entering_at_sixty_matches_surviving_to_sixty(int seed)
    {
        var curve = RandomEventModel.Curves[seed / 4 % RandomEventModel.Curves.Length];
        string Model(int age, int cycles) =>
            Mortal
            + $"time: {{cycles: {cycles}}}\npopulation: {{baseline: {{ages: {age}}}}}\n"
            + $"curves: {{tail: {{family: exponential, rate: 0.2}}, life: {{{curve}}}}}\n"
            + "events: {die: {from: alive, to: dead, curve: life, since: birth, offset: -59}}";
        var young = Run(Model(58, 6), 200_000).ByCycle!;
        var old = Run(Model(60, 4), 200_000);
        Assert.Equal(
            young["life_years"].Skip(2).Sum()!.Value / young["alive"][1]!.Value,
            old.Totals["life_years"]!.Value,
            0.03
        );
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Every_width_and_shard_size_gives_the_bytes_of_the_plain_twin(int seed) =>
        AssertTwinsAgree(
            Request(RandomEventModel.Write(seed), 700) with
            {
                By = seed % 8 == 0 ? [] : ["care", "age=53"],
            }
        );

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Histories_add_up_to_the_run_of_the_same_people(int seed) =>
        AssertHistoriesAddUp(Request(RandomEventModel.Write(seed), 200));

    [Theory]
    [MemberData(nameof(Curves))]
    public void Times_of_events_follow_their_curve(string curve)
    {
        var model =
            Mortal
            + $"time: {{cycles: 16, cycle_length: 0.45}}\n"
            + $"curves: {{tail: {{family: weibull, shape: 1.2, scale: 5}}, life: {{{curve}}}}}\n"
            + "events: {die: {from: alive, to: dead, curve: life, since: start, hazard_ratio: 0.8}}\n"
            + "costs: {expected: {overall: \"survival(life, cycle * 0.45) ^ 0.8\"}}";
        var byCycle = Run(model, 100_000).ByCycle!;
        Assert.All(byCycle["cost"].Zip(byCycle["alive"]), pair =>
            Assert.Equal(pair.First!.Value, pair.Second!.Value, 0.007)
        );
    }

    [Fact]
    public void The_exact_solver_closes_in_on_events_as_its_cycles_shorten()
    {
        const string Moves = """
            fall_ill: {from: well, to: ill, curve: onset, since: start}, recover: {from: ill, to: well, rate: 0.4}, die: {from: ill, to: dead, curve: failure, since: health}
            """;
        static string Model(int cyclesAYear, string structure) =>
            $$$"""
                format: 1
                time: {cycles: {{{8 * cyclesAYear}}}, cycle_length: 1 / {{{cyclesAYear}}} }
                discount: {qalys: 0.035}
                states: {health: [well, ill, dead]}
                dead: [dead]
                curves: {onset: {family: weibull, shape: 1.5, scale: 2}, failure: {family: gompertz, shape: 0.3, rate: 0.6} }
                qalys: {patient: {per_year: {well: 1, ill: 0.5} } }
                {{{structure}}}
                """;
        var continuous = Run(Model(1, $"events: {{{Moves}}}"), 1_000_000);
        double[] errors =
        [
            .. new[] { 1, 4, 32 }.Select(count =>
                Math.Abs(
                    Sample.Run(Model(count, $"cycle: [{{{Moves}}}]")).Scenarios["base"].Totals["qaly"]!.Value
                        - continuous.Totals["qaly"]!.Value
                )
            ),
        ];
        Assert.True(errors[1] < errors[0] / 3 && errors[2] < errors[1] / 5, string.Join(", ", errors));
    }

    [Fact]
    public void A_history_has_a_row_for_each_event_at_its_exact_time()
    {
        var model =
            Mortal
            + "time: {cycles: 2, start: 2030}\npopulation: {baseline: {ages: 50}}\nattributes: {visits: 0}\n"
            + "events: {visit: {from: alive, after: 0.75, set: {visits: visits + 1}}}\nqalys: {patient: {per_year: 1}}";
        Assert.Equal(
            ["visit 2030.75 50.75 1 0.75", "visit 2031.5 51.5 2 0.75", " 2032 52 2 0.5"],
            Histories(Request(model, 1))
                .Select(row => $"{row["event"]} {row["year"]} {row["age"]} {row["attribute.visits"]} {row["qaly"]}")
        );
    }

    [Fact]
    public void An_event_at_a_boundary_follows_each_cycle_and_the_entrants_and_one_at_the_horizon_never_happens()
    {
        var model =
            Mortal
            + "time: {cycles: 3}\npopulation: {baseline: {people: 2}, entrants: {people: 1}}\n"
            + "attributes: {ticks: {start: 0, each_cycle: ticks + 1}}\n"
            + "events: {review: {from: alive, after: 1}}\ncosts: {fees: {per_move: {review: ticks}}}";
        var byCycle = Sample.Run(new RunRequest(Sample.Bundle(model)) { Scale = 1 }).Scenarios["base"].ByCycle!;
        Assert.Equal([0, 3, 4], byCycle["review"]);
        Assert.Equal([0, 3, 7], byCycle["cost"]);
    }

    [Theory]
    [InlineData("1 / 12", "years_in(care) <= 2 / 12", 2)]
    [InlineData("1 / 12", "years_in(care) < 2 / 12", 1)]
    [InlineData("1 / 12", "years_in(care) == 4 / 12", 1)]
    [InlineData("1 / 12", "12 * years_in(care) != 4 and years_in(care) < 1", 10)]
    [InlineData("1 / 12", "floor(years_in(care) * 12) == 5", 1)]
    [InlineData("1 / 12", "mod(years_in(care), 2 / 12) == 0 and years_in(care) <= 1", 6)]
    [InlineData("3 / 52", "years_in(care) <= 6 * (3 / 52)", 6)]
    [InlineData("21 / 365.25", "not (years_in(care) > 126 / 365.25)", 6)]
    [InlineData("0.1", "years_in(care) <= 3 * 0.1", 3)]
    [InlineData("1 / 12", "if(mod(years_in(care), 2 / 12), 0, years_in(care) <= 1)", 6)]
    [InlineData("1 / 12", "if(age_at_start > 0, years_in(care), 0) <= 2 / 12", 2)]
    [InlineData("1 / 12", "last_visit <= 2 / 12", 3)]
    [InlineData("if(last_visit == 2 / 12, 2 / 12 - years_in(care) + 99 * (seen > 2), 1 / 12)", "1", 3)]
    [InlineData("0.1", "age - age_at_start <= 0.7", 7)]
    [InlineData("0.1", "year <= year_at_start + 0.7", 7)]
    [InlineData("0.1", "years_in(care) >= 0.3 and years_in(care) < 0.6", 3)]
    public void Rounding_does_not_decide_which_scheduled_visits_are_paid_for(string gap, string isPaid, int paid) =>
        AssertClose(
            "the visits paid for",
            paid,
            Run(
                $$$"""
                format: 1
                time: {cycles: 8, start: 2030}
                population: {baseline: {ages: 60}}
                states: {care: [waiting, treated, dead]}
                dead: [dead]
                attributes: {age_at_start: 0, year_at_start: 0, last_visit: 0, seen: 0}
                events:
                  start:
                    from: waiting
                    to: treated
                    after: uniform(min=0, max=5)
                    set: {age_at_start: age, year_at_start: year}
                  visit: {from: treated, after: "{{{gap}}}", set: {last_visit: years_in(care), seen: seen + 1} }
                costs: {visits: {per_move: {visit: "{{{isPaid}}}"} } }
                """,
                500
            ).Totals["cost"]
        );

    [Fact]
    public void The_dead_earn_under_their_own_name_from_the_instant_of_death()
    {
        var model =
            Mortal
            + "time: {cycles: 4}\nevents: {die: {from: alive, to: dead, after: 1.25}}\n"
            + "costs: {pension: {per_year: {dead: 10}}}";
        Assert.Equal([0, 7.5, 10, 10], Run(model, 8).ByCycle!["cost"]);
    }

    [Theory]
    [InlineData("events: {die: {from: alive, to: dead, after: -1}}", "the time until \"die\" is -1")]
    [InlineData("events: {die: {from: alive, to: dead, probability: 0.1}}", "to_rate(p)")]
    [InlineData("events: {die: {from: alive, to: {dead: 0.7, well: 0.6}, rate: 1}}", "shares under to add up to 1.3")]
    [InlineData("events: {die: {from: alive, to: dead, rate: 1 / cycles_in_state}}", "not counted under events")]
    [InlineData("events: {die: {from: alive, to: dead, rate: 1, hazard_ratio: 2}}", "hazard_ratio goes with a curve")]
    [InlineData("events: {die: {from: alive, to: dead, rate: 1}}\ndiscount: {at: end}", "discount.at has no meaning")]
    [InlineData(
        "events: {die: {from: alive, to: dead, curve: c, since: start}}\n"
            + "curves: {c: {family: spline, knots: [0, 1], gamma: [-3, -1]}}",
        "falls"
    )]
    [InlineData(
        "events: {die: {from: alive, to: dead, curve: c, since: start}}\n"
            + "curves: {c: {family: kaplan-meier, rows: \"time,survival\\n1,0.5\"}}",
        "past its end"
    )]
    public void A_faulty_event_gets_its_cause(string events, string message) =>
        Assert.Contains(message, Fault(Mortal + "time: {cycles: 3}\n" + events));
}
