namespace PdSim.Analysis.Tests;

public class DoubtfulModelTests
{
    // Two years of life, at 0.1 for the patient and 0.7 for a carer, against the general population's 3.2 QALYs.
    private const string Cared = """
        format: 1
        time: {cycles: 2, start: 2025}
        parameters: {on: 0}
        population: {baseline: {ages: 97}}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{die: {from: well, to: dead, probability: 0}}]
        qalys: {patient: {per_year: 0.1 + 0.1 * on}, carer: {per_year: 0.7}}
        scenarios: {usual: {}, new: {on: 1}}
        costs: {drug: {per_year: 100 * on}}

        """;

    [Theory]
    [InlineData("from: operated, after: 0, to: {dead: 0.02}", "NEXT_STATE: rest")]
    [InlineData("from: operated, after: wait, to: {dead: risk, stable: 0.5}", "NEXT_STATE: rest")]
    [InlineData("from: operated, after: 0, to: {dead: 0.02, operated: rest}", "sends to \"operated\"")]
    [InlineData("from: alive, after: 0, to: {dead: 0.02, stable: rest}", "sends to \"stable\"")]
    [InlineData("from: operated, after: 0, to: {dead: 0.02, home: rest}", "sends to \"home\"")]
    [InlineData("from: operated, after: 0, to: {dead: 0.02, stable: rest}", null)]
    [InlineData("from: operated and age > 50, after: 0, to: {dead: risk, stable: 1 - risk}", null)]
    [InlineData("from: operated and ward, after: 0, to: {dead: 0.02, home: rest}", null)]
    [InlineData("from: operated and not done, after: 0, to: {dead: 0.02}, set: {done: 1}", null)]
    [InlineData("from: operated, after: 0.25, to: {dead: 0.02}", null)]
    public void A_chance_node_that_would_repeat_at_once_gets_a_warning(string surgery, string? advice)
    {
        var warning = Events("cycles: 1", surgery).Warnings.SingleOrDefault(text => text.Contains("after: 0"));

        Assert.Equal(advice is null, warning is null);
        Assert.Contains(advice ?? "", warning ?? "");
    }

    [Theory]
    [InlineData(40, "rate: risk", true)]
    [InlineData(2, "rate: 0.01 * (year + 1)", true)]
    [InlineData(1, "rate: risk", false)]
    [InlineData(40, "rate: 0.01 * cycle", false)]
    [InlineData(40, "after: 100 - age", false)]
    public void An_age_or_year_that_is_held_for_over_a_year_gets_a_warning(int length, string timing, bool warns) =>
        Assert.Equal(
            warns,
            Events($"cycles: 1, cycle_length: {length}", $"from: alive, to: dead, {timing}")
                .Warnings.Any(text => text.Contains("cycle_length of 1 or less"))
        );

    [Theory]
    [InlineData("", 1.6, 1, true)]
    [InlineData(", qalys: [qaly.patient]", 0.2, 1.2, false)]
    [InlineData(", qalys: [qaly.patient, qaly.carer]", 1.6, 1, false)]
    public void The_shortfall_is_of_the_QALYs_named_as_the_patients(
        string named,
        double lived,
        double weight,
        bool warns
    )
    {
        var run = Sample.Run(Cared + $"severity: {{death_probability: 0, utility: 0.8{named}}}");

        Assert.Equal(lived, run.Severity!.ReferenceQalys!.Value, 1e-12);
        Assert.Equal(weight, run.Severity.Weight);
        Assert.Equal(warns, run.Warnings.Any(text => text.Contains("qalys: [qaly.patient]")));
    }

    [Theory]
    [InlineData("[patient]", "the choices are qaly.patient, qaly.carer")]
    [InlineData("[cost.drug]", "no category of QALYs")]
    [InlineData("[]", "at least one category")]
    public void The_patients_QALYs_must_be_categories_of_QALYs(string named, string error) =>
        Assert.Contains(
            error,
            Assert
                .Throws<InputException>(() =>
                    Sample.Run(Cared + $"severity: {{death_probability: 0, utility: 0.8, qalys: {named}}}")
                )
                .Message
        );

    [Theory]
    [InlineData("overall: 5000 * on", true)]
    [InlineData("overall: 5000", false)]
    public void A_budget_warns_of_an_overall_cost_that_it_charges_for_each_starter(string amount, bool warns)
    {
        var model = Cared.Replace("per_year: 100 * on", amount) + "budget: {starters: [10], uptake: {new: [1]}}";

        Assert.Equal(warns, Sample.Run(model).Warnings.Any(text => text.Contains("for each starter")));
    }

    [Theory]
    [InlineData(2025, "Leave out --years")]
    [InlineData(2026, "Try a longer horizon")]
    public void Lives_cut_short_are_put_down_to_what_cut_them(int last, string advice) =>
        Assert.Contains(Sample.Run(new RunRequest(Sample.Bundle(Cared)) { Years = new(2025, last) }).Warnings, text =>
            text.Contains(advice)
        );

    [Theory]
    [InlineData("health")]
    [InlineData("sex")]
    public void What_is_no_number_cannot_be_cut(string name) =>
        Assert.EndsWith(
            $"write --by {name}",
            Assert
                .Throws<InputException>(() => Sample.Run(new RunRequest(Sample.Bundle(Cared)) { By = [name + "=1"] }))
                .Message
        );

    [Theory]
    [InlineData("", true)]
    [InlineData("attributes: {bmi: 25}", false)]
    public void The_exact_method_is_advised_only_where_the_model_has_it(string more, bool isAdvised)
    {
        var model = OneYear.Of("  price: {value: 400, range: [100, 900]}", "price", "0.5", more);

        var result = Sample.Run(new BreakEvenRequest(model, new("price")) { People = 1000 });

        Assert.Contains(result.Warnings, text => text.Contains("sampling noise"));
        Assert.Equal(isAdvised, result.Warnings.Any(text => text.Contains("--method exact")));
    }

    private static RunResult Events(string time, string surgery) =>
        Sample.Run(
            new RunRequest(
                Sample.Bundle(
                    $$$"""
                    format: 1
                    time: { {{{time}}} }
                    parameters: {wait: 0}
                    formulas: {risk: age / 1000}
                    population: {baseline: {ages: 60}}
                    states: {health: [operated, stable, dead], place: [ward, home]}
                    dead: [dead]
                    attributes: {done: 0}
                    events:
                      surgery: { {{{surgery}}} }
                    """
                )
            )
            {
                People = 100,
            }
        );
}
