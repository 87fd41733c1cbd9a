using System.Text;

namespace PdSim.Analysis.Tests;

/// <summary>Warnings where a change or a trial does less than it seems to, or a bar more.</summary>
public class IneffectiveChangeTests
{
    private const string Survey = """
        format: 1
        time: {cycles: 1}
        parameters: {share: 0.2, level: 25, other: 0}
        population: {baseline: {sample: {rows: "age,smoker,bmi\n60,1,30"}}}
        traits: {smoker: share, drinker: other}
        attributes: {bmi: level}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: []
        costs: {care: {per_year: bmi + smoker + drinker}}

        """;

    [Theory]
    [InlineData("share", "changing share does not change its prevalence")]
    [InlineData("level", "changing level does not change its start")]
    [InlineData("other", null)]
    public void A_change_to_what_a_sample_gives_draws_a_warning(string name, string? warning)
    {
        var set = new Dictionary<string, string> { [name] = "0.1" };
        var model = Sample.Bundle(Survey);
        StudyResult[] results =
        [
            Sample.Run(
                new RunRequest(Sample.Bundle(Survey + $"scenarios: {{a: {{}}, b: {{{name}: 0.1}}}}")) { People = 8 }
            ),
            Sample.Run(new RunRequest(model) { People = 8, Set = set }),
            Sample.Run(new OneWayRequest(model) { People = 8, Vary = [new(name, 0.1, 0.3)] }),
        ];

        Assert.All(results, result => AssertSays(result, warning ?? "has a column for", warning is not null));
    }

    [Theory]
    [InlineData(-0.95, true)]
    [InlineData(0.3, false)]
    public void One_way_names_members_that_are_strongly_correlated(double covariance, bool warns) =>
        AssertSays(Sample.Run(new OneWayRequest(Joint(covariance))), "as these are: a and b", warns);

    [Theory]
    [InlineData(-0.95, true)]
    [InlineData(0, false)]
    public void Setting_a_member_is_said_to_leave_the_others_their_spread(double covariance, bool warns)
    {
        var request = new PsaRequest(Joint(covariance))
        {
            Iterations = 20,
            Set = new Dictionary<string, string> { ["a"] = "1" },
        };

        AssertSays(Sample.Run(request), "(b) keeps its whole spread", warns);
    }

    [Theory]
    [InlineData("{value: 2, distribution: fixed}", true)]
    [InlineData("2", true)]
    [InlineData("{value: 2}", false)]
    public void A_member_that_is_fixed_or_given_a_plain_value_is_held_as_if_it_were_set(string written, bool isHeld)
    {
        var parent = Joint(-0.95);
        var child = Sample.Bundle(
            $"format: 1\nextends: parent.yaml\nparameters:\n  a: {written}",
            ("parent.yaml", Encoding.UTF8.GetString(parent.Files[parent.Entry]))
        );
        var set = new Dictionary<string, string> { ["a"] = isHeld ? "2" : "a + 1" };

        var result = Sample.Run(new PsaRequest(child) { Iterations = 500 });

        var gain = result.Comparison["new"].Summary["qaly"];
        var expected = Sample.Run(new PsaRequest(parent) { Iterations = 500, Set = set }).Comparison["new"];
        Assert.Equal(isHeld ? 1 : Math.Sqrt(0.1), gain.Sd!.Value, 0.1);
        Assert.Equal(expected.Summary["qaly"].Mean!.Value, gain.Mean!.Value, 1e-9);
        AssertSays(result, "(b) keeps its whole spread", isHeld);
        AssertSays(result, "this plain value of \"a\"", written == "2");
    }

    [Theory]
    [InlineData("d * on", "{}", "{on: 1, d: 0.05}", true)]
    [InlineData("if(on, d, 0)", "{}", "{on: 1, d: 0.05}", true)]
    [InlineData("on", "{}", "{on: 1}", true)]
    [InlineData("d * on", "{}", "{on: 1}", false)]
    [InlineData("d * on", "{}", "{on: 1, d: d * 2}", false)]
    [InlineData("d", "{d: 0}", "{}", false)]
    public void A_trial_of_what_no_result_depends_on_draws_a_warning(string gain, string usual, string drug, bool warns)
    {
        var model = Sample.Bundle(
            $$"""
            format: 1
            time: {cycles: 1}
            parameters: {on: 0, d: {value: 0.05, distribution: "normal(sd=0.1)"} }
            states: {health: [well, dead]}
            dead: [dead]
            cycle: []
            costs: {drug: {per_year: 800 * on} }
            qalys: {own: {per_year: "0.5 + {{gain}}"} }
            trials: {rct: {sizes: [10], data: {x: "normal(mean=d, sd=1 / sqrt(size))"} } }
            scenarios: {usual: {{usual}}, drug: {{drug}} }
            """
        );

        AssertSays(Sample.Run(new PsaRequest(model) { Iterations = 20 }), "reads d, on which no result depends", warns);
    }

    private static ModelBundle Joint(double covariance) =>
        OneYear.Of(
            "  a: 1\n  b: 1",
            "100",
            "a + b",
            $"covariances: {{fit: {{names: [a, b], matrix: [[1], [{covariance}, 1]]}}}}"
        );

    private static void AssertSays(StudyResult result, string warning, bool says) =>
        Assert.Equal(says, result.Warnings.Any(said => said.Contains(warning)));
}
