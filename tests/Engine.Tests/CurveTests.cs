using PdSim.Engine.Tests.People;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;
using PdSim.Numerics.Distributions;

namespace PdSim.Engine.Tests;

public class CurveTests
{
    private const string Tail = "tail: {family: weibull, shape: 1.2, scale: 5}";
    private const string Partitioned = """
        format: 1
        time: {cycles: 40, cycle_length: 0.25}
        states: {health: [stable, progressed, dead]}
        dead: [dead]
        population: {sexes: [female, male], baseline: {ages: [60, 61], total: 1}}
        traits: {frail: 0.3}
        parameters: {log_rate: {value: -2}, spare: {value: 1}}
        covariances: {used: {names: [log_rate], matrix: [[0.01]]}, unread: {names: [spare], matrix: [[0.01]]}}
        curves:
          pfs: {family: exponential, rate: 0.5 * (1 + frail)}
          usual: {family: exponential, rate: exp(log_rate)}
          other: {family: exponential, rate: 0.25 * spare}
          os: usual
        partition:
          progression: {leaves: stable, curve: pfs}
          death: {leaves: progressed, curve: os, hazard_ratio: 1 + male, at_least: 0.2 * (age >= 65)}
        qalys: {patient: {per_year: 1}}

        """;

    public static TheoryData<string> Smooth => [.. RandomEventModel.Curves.Where(curve => !curve.Contains("kaplan"))];

    [Theory]
    [MemberData(nameof(Smooth))]
    public void A_hazard_is_the_slope_of_its_cumulative_hazard(string curve)
    {
        var byCycle = Sample
            .Run(
                PeopleRig.Idle
                    + $"time: {{cycles: 30, cycle_length: 0.77, start: 0.01}}\n"
                    + $"curves: {{{Tail}, c: {{{curve}}}}}\ncosts: {{given: {{overall: \"hazard(c, year)\"}}, "
                    + "slope: "
                    + "{overall: \"(cumulative_hazard(c, year + 1e-6) - cumulative_hazard(c, year - 1e-6)) / 2e-6\"}}"
            )
            .Scenarios["base"]
            .ByCycle!;
        Assert.All(byCycle["cost.slope"].Zip(byCycle["cost.given"]), pair =>
            Assert.Equal(pair.First!.Value, pair.Second!.Value, 1e-6 * (1 + pair.First.Value))
        );
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(0.3)]
    [InlineData(5)]
    [InlineData(2000)]
    public void A_tail_and_its_inverse_undo_each_other_however_far_out(double hazard)
    {
        Assert.Equal(hazard, Tails.Normal(Tails.NormalInverse(hazard)), 1e-9 * hazard);
        foreach (var shape in new[] { 0.01, 0.6, 40, 1e5 })
        {
            Assert.Equal(hazard, Tails.GammaAbove(Tails.GammaAboveInverse(hazard, shape), shape), 1e-7 * hazard);
            Assert.Equal(hazard, Tails.GammaBelow(Tails.GammaBelowInverse(hazard, shape), shape), 1e-7 * hazard);
        }
    }

    [Fact]
    public void A_partition_follows_each_age_sex_and_trait_on_its_own()
    {
        static double Alive(int age, int male) =>
            Math.Exp(
                -Enumerable
                    .Range(0, 40)
                    .Sum(cycle => 0.25 * Math.Max(Math.Exp(-2) * (1 + male), age + (cycle / 4.0) >= 65 ? 0.2 : 0))
            );
        var result = Sample.Run(Partitioned);
        var final = result.Scenarios["base"].Final;
        Assert.Equal((Alive(60, 0) + Alive(60, 1) + Alive(61, 0) + Alive(61, 1)) / 4, final["alive"]!.Value, 1e-12);
        Assert.Equal((0.7 * Math.Exp(-5)) + (0.3 * Math.Exp(-10)), final["stable"]!.Value, 1e-12);
        Assert.Contains(result.Warnings, warning => warning.Contains("first sets the rate of death in cycle 17"));
    }

    [Fact]
    public void A_run_gives_each_curves_median_mean_and_landmarks()
    {
        var curve = Sample.Run(Partitioned).Curves!.Single(found => found.Name == "usual");
        var rate = Math.Exp(-2);
        Assert.Equal(Math.Log(2) / rate, curve.Median!.Value, 1e-9);
        Assert.Equal((1 - Math.Exp(-10 * rate)) / rate, curve.Mean!.Value, 1e-6);
        Assert.Equal(Math.Exp(-5 * rate), curve.Landmarks["5"]!.Value, 1e-12);
    }

    [Theory]
    [InlineData("usual", "log_rate")]
    [InlineData("other", "spare")]
    public void Only_the_parameters_of_curves_that_are_read_are_drawn_and_varied(string curve, string parameter)
    {
        var set = new Dictionary<string, string> { ["os"] = curve };
        var model = Sample.Bundle(Partitioned);
        Assert.Equal(
            [parameter],
            Sample.Run(new PsaRequest(model) { Iterations = 10, Set = set }).Draws.Parameters.Keys
        );
        Assert.Equal([parameter], Sample.Run(new OneWayRequest(model) { Set = set }).Parameters.Keys);
    }

    [Fact]
    public void A_clock_that_restarts_closes_its_curve_for_the_rest_of_the_cycle_on_every_engine()
    {
        const string Model = """
            format: 1
            time: {cycles: 2}
            states: {health: [well, ill, dead]}
            dead: [dead]
            curves: {failure: {family: weibull, shape: 2, scale: 2}}
            cycle:
              - fall_ill: {from: well, to: ill, probability: 1}
              - die: {from: ill, to: dead, curve: failure, since: health}

            """;
        foreach (
            var run in new[]
            {
                Sample.Run(Model).Scenarios["base"],
                PeopleRig.Run(Model, 200_000),
                PeopleRig.Run(Model + "attributes: {idle: 0}", 200_000),
            }
        )
        {
            Assert.Equal(0, run.ByCycle!["die"][0]);
            Assert.Equal(1 - Math.Exp(-0.25), run.ByCycle["die"][1]!.Value, 0.005);
        }
    }

    [Theory]
    [InlineData("curves: {os: lost}", "there is no curve \"lost\"")]
    [InlineData("curves: {usual: os}", "in a circle")]
    [InlineData("curves: {os: {family: weibull, shape: -0.2, scale: 3}}", "shape in the curve \"os\" is -0.2")]
    [InlineData("curves: {os: {family: weibull, shape: 1, rate: 3}}", "has no key \"rate\"")]
    [InlineData("curves: {os: {family: piecewise, times: [1, 2], rates: [1, 1]}}", "times that start at 1")]
    [InlineData("curves: {os: {family: kaplan-meier, rows: \"time,survival\\n1,95\"}}", "between 0 and 1")]
    [InlineData("curves: {os: {family: kaplan-meier, rows: \"time,survival\\n1,0.5\"}}", "past its end, at 1.25 years")]
    [InlineData("curves: {spare: usual}\nscenarios: {a: {spare: 2}}", "both a curve and a parameter")]
    [InlineData("scenarios: {a: {os: 0.5}}", "a curve is wanted here")]
    [InlineData("partition: {death: {hazard_ratio: 1 + progressed}}", "describes the whole cohort")]
    [InlineData("partition: {death: {leaves: stable}}", "must leave \"progressed\"")]
    [InlineData("parameters: {spare: {distribution: \"gamma(cv=0.1)\"}}", "has a distribution already")]
    [InlineData(
        "covariances: {unread: null, used: {names: [log_rate, spare], matrix: [[1], [2, 1]]}}",
        "not positive definite"
    )]
    [InlineData(
        "covariances: {unread: null, used: {names: [log_rate, spare], matrix: [[1, 0], [0.5, 1]]}}",
        "not symmetric"
    )]
    public void A_faulty_curve_or_partition_gets_its_cause(string changes, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    Sample.Run(
                        new RunRequest(Sample.Bundle("extends: parent.yaml\n" + changes, ("parent.yaml", Partitioned)))
                    )
                )
                .Message
        );

    [Fact]
    public void A_covariance_is_read_from_the_file_that_R_writes()
    {
        const string File = "\"\",\"shape\",\"scale\"\n\"shape\",0.04,-0.01\n\"scale\",-0.01,0.09\n";
        var model = ModelReader.Read(
            Sample.Bundle(
                "extends: parent.yaml\ncovariances: {unread: null, used: {names: [log_rate, spare], file: v.csv}}",
                ("parent.yaml", Partitioned),
                ("v.csv", File)
            )
        );
        Assert.Equal(
            [0.2, 0.3],
            model.Parameters.Select(parameter => ParameterValues.OwnOf(model).Fit(parameter, 0).Second)
        );
    }
}
