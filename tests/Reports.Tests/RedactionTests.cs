namespace PdSim.Reports.Tests;

public class RedactionTests
{
    private const string Model = """
        format: 1
        time: {cycles: 3}
        parameters:
          on: 0
          rebate: {value: SECRET, confidential: true}
          free: 0.3
          dying: 0.9
          gain: 0.1
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{die: {from: well, to: dead, probability: dying}}]
        costs: {drug: {per_year: COST}}
        qalys: {own: {per_year: 0.7 + on * gain}}
        scenarios: {usual: {}, new: {on: 1}}

        """;

    [Fact]
    public void A_secret_does_not_decide_which_parameters_are_varied()
    {
        var result = SameForBoth(Model.Replace("COST", "on * sqrt(1.15 - rebate - free)"), request =>
            request with
            {
                Percent = 20,
            }
        );

        Assert.Equal(["gain"], result.OneWay!.Parameters.Keys);
        Assert.Contains(result.Warnings, warning => warning.Contains("leaves out free,"));
    }

    [Fact]
    public void A_secret_that_makes_an_end_invalid_in_a_roundabout_way_stops_the_report()
    {
        var model =
            Model.Replace("COST", "sqrt(1.15 - rebate - share)").Replace("SECRET", "0.81")
            + "attributes: {share: free}";

        var error = Assert.Throws<InputException>(() => Sample.Run(Request(model) with { Percent = 20, People = 100 }));

        Assert.Contains("To leave free out", error.Message);
    }

    [Fact]
    public void Subgroups_that_a_secret_makes_leave_no_trace_in_the_totals()
    {
        var model = Model.Replace("COST", "on") + "attributes: {score: \"normal(mean=rebate, sd=0.1)\"}";

        var result = SameForBoth(model, request => request with { By = ["score=0.5"], People = 300 });

        Assert.Contains(result.Warnings, warning => warning.Contains("no subgroups"));
    }

    [Fact]
    public void A_shortfall_of_secret_QALYs_is_hidden_though_the_perspective_leaves_them_out()
    {
        var model =
            Model.Replace("COST", "on").Replace("qalys: {", "qalys: {patient: {per_year: rebate}, ")
            + "perspectives: {payer: [cost.drug, qaly.own]}\n"
            + "severity: {death_probability: 0.5, utility: 0.8, qalys: [qaly.patient]}";

        Assert.Null(SameForBoth(model, request => request).BaseCase.Severity!.ReferenceQalys);
    }

    private static AppraiseRequest Request(string model) => new(Sample.Bundle(model)) { Iterations = 2, Redact = true };

    private static AppraiseResult SameForBoth(string model, Func<AppraiseRequest, AppraiseRequest> change)
    {
        using var first = new Scratch();
        using var second = new Scratch();
        var result = Sample.Run(change(Request(model.Replace("SECRET", "0.37"))));

        first.Report(result);
        second.Report(Sample.Run(change(Request(model.Replace("SECRET", "0.81")))));

        Assert.Equal(first.Files(), second.Files());
        return result;
    }
}
