using PdSim.Analysis.Checking;
using PdSim.Analysis.Framing;
using PdSim.Engine;
using PdSim.Modeling.Reading;

namespace PdSim.Analysis.Tests;

/// <summary>A sound engine cannot fail a black-box test, so each is shown a damaged outcome.</summary>
public class CheckTests
{
    private const string Plain = """
        format: 1
        time: {cycles: 5}
        discount: {costs: 0.035}
        parameters: {risk: 0.1}
        states: {health: [well, ill, dead], place: [home, ward]}
        dead: [dead]
        cycle:
          - die: {from: alive, to: dead, probability: risk}
            fall_ill: {from: well, to: [ill, ward], probability: 0.2}
        costs: {care: {per_year: {ill: 100}}}
        qalys: {patient: {per_year: {well: 1, ill: 0.5}}}
        scenarios: {usual: {}, better: {risk: 0.05}}

        """;

    private readonly AnalysisContext context = AnalysisContext.Of(
        new RunRequest(Sample.Bundle(Plain)),
        ModelReader.Read(Sample.Bundle(Plain))
    );

    private BlackBoxTests Tests => new(context.Model, context.Measures);

    [Fact]
    public void A_sound_model_passes_every_check_with_no_warning()
    {
        var result = Check(Plain.Replace("cycles: 5", "cycles: 30"));

        Assert.Equal(
            ["conservation", "head-counts", "discounting", "same-overrides", "individuals"],
            result.Checks.Where(check => check.Passed == true).Select(check => check.Name)
        );
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("alive", "people are alive or dead")]
    [InlineData("ward", "the states of \"place\"")]
    public void Losing_people_fails_conservation(string measure, string message) =>
        Assert.Contains(message, Tests.Conservation(Damaged(measure, -0.01), 1));

    [Theory]
    [InlineData("ill", -5, "ill is -4")]
    [InlineData("dead", -0.2, "falls in cycle 3")]
    public void A_negative_head_count_or_a_resurrection_fails(string measure, double change, string message) =>
        Assert.Contains(message, Tests.HeadCounts(Damaged(measure, change)));

    [Fact]
    public void Discounting_that_stays_on_fails() =>
        Assert.Contains("cost.care is", Tests.Discounting(Solve("usual"), Solve("usual")));

    [Fact]
    public void A_copy_that_differs_from_the_reference_fails() =>
        Assert.Contains("in the copy", Tests.Sameness(Solve("usual"), Solve("better")));

    [Fact]
    public void Individuals_of_another_model_fail_to_agree()
    {
        var solver = new Solver(context.Model, context.Options with { Method = Method.Individuals, Scale = 5000 });
        var sampled = solver
            .Solve([.. Enumerable.Range(0, 20).Select(replicate => new Evaluation("better", 0, replicate))], default)
            .Select(outcome => context.Measures.Total(outcome))
            .ToList();

        Assert.Null(Tests.Agreement(context.Measures.Total(Solve("better")), sampled, 5000, 5));
        Assert.Contains("by individuals", Tests.Agreement(context.Measures.Total(Solve("usual")), sampled, 5000, 5));
    }

    [Theory]
    [InlineData("{risk: 0.1}", "{risk: 0.1, spare: 2}", "\"spare\" is unused")]
    [InlineData("[home, ward]", "[home, ward, hospice]", "\"hospice\" is unreachable")]
    [InlineData("probability: 0.2", "probability: 0", "takes the move \"fall_ill\"")]
    [InlineData("{risk: 0.1}", "{risk: {value: 0.1, range: [0.2, 0.3]}}", "outside its range of 0.2 to 0.3")]
    [InlineData(
        "{risk: 0.1}",
        "{risk: {value: 0.1, distribution: \"beta(alpha=1, beta=3)\"}}",
        "the mean of beta(alpha=1, beta=3) is 0.25"
    )]
    [InlineData("ill: 0.5", "ill: 0.5, ward: 0.6", "qaly.patient pays someone more than 1 QALY a year")]
    public void A_doubtful_model_gets_a_warning(string written, string instead, string warning) =>
        Assert.Contains(Check(Plain.Replace(written, instead)).Warnings, found => found.Contains(warning));

    [Fact]
    public void Every_scenarios_fault_is_reported_at_once()
    {
        var faulty = Plain
            .Replace("better: {risk: 0.05}", "high: {risk: 0.9}, low: {risk: -1}")
            .Replace("{risk: 0.1}", "{risk: {value: 0.1, distribution: \"beta(sd=0.9)\"}}");

        var problems = Assert
            .Throws<InputException>(() => Check(faulty))
            .Problems.Select(problem => problem.Message)
            .ToList();

        Assert.Equal(3, problems.Count);
        Assert.All(["cannot follow beta", "add up to 1.1", "is -1"], part =>
            Assert.Contains(problems, message => message.Contains(part))
        );
    }

    private static CheckResult Check(string yaml) =>
        ModelCheck.Run(Sample.Bundle(yaml), new Dictionary<string, string>(), default);

    private Outcome Solve(string scenario) => context.Solver.Solve([new Evaluation(scenario)], default)[0];

    private Outcome Damaged(string measure, double change)
    {
        var outcome = Solve("usual");
        outcome.Row(0, 3)[context.Measures.Known(measure).Column] += change;
        return outcome;
    }
}
