using PdSim.Modeling.Files;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;

namespace PdSim.Modeling.Tests;

/// <summary>Input that is valid but is more often a slip keeps its figure, and gets a warning.</summary>
public class SlipTests
{
    private const string Parent = """
        format: 1
        currency: GBP
        time: {cycles: 1}
        parameters:
          price: {value: 1000, distribution: "gamma(shape=4, scale=250)", source: Price list}
          hr: {value: 0.7, range: [0.6, 0.8], distribution: lognormal}
          loss: {value: 0.1, distribution: "gamma(cv=0.2)"}
          treated: 1
        tables:
          norms: {keys: [age], rows: "age,norm\n0+,0.8", source: A survey}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: []
        costs: {drug: {per_year: treated * price}}
        """;

    private const string Bands = "age,n\n60-64,500\n65-69,400\n70+,900";

    private static Model Child(string text) =>
        ModelReader.Read(Sample.Bundle($"extends: parent.yaml\n{text}", [("parent.yaml", Parent)]));

    private static void AssertWarns(string? expected, IEnumerable<string> warnings)
    {
        if (expected is null)
        {
            Assert.Empty(warnings);
        }
        else
        {
            Assert.Contains(expected, Assert.Single(warnings));
        }
    }

    [Theory]
    [InlineData("2024-04-01", "is read as 2019")]
    [InlineData("1/4/2024", "not a date")]
    [InlineData("12/2024", "not a date")]
    [InlineData("2024/25", "not a date")]
    [InlineData("2024-25", "not a date")]
    [InlineData("100 - 200", "not a range")]
    [InlineData("min(2000, 1,500)", "1 and 500")]
    [InlineData("max(2,500)", "2 and 500")]
    [InlineData("min(2, 0,5)", "0 and 5")]
    [InlineData("(100-200)", null)]
    [InlineData("1 - 0.3", null)]
    [InlineData("1/12", null)]
    [InlineData("1/2000", null)]
    [InlineData("2000/12", null)]
    [InlineData("min(1, 500)", null)]
    [InlineData("max(0,100)", null)]
    [InlineData("if(1>0,100,200)", null)]
    public void Arithmetic_that_looks_like_something_else_is_doubted_in_a_model_or_an_override(
        string text,
        string? warning
    )
    {
        AssertWarns(warning, Child($"formulas: {{x: \"{text}\"}}").Warnings);
        AssertWarns(warning, Child("").With(new Dictionary<string, string> { ["price"] = text }).Warnings);
    }

    [Theory]
    [InlineData("parameters: {price: 3000}", "drops the distribution")]
    [InlineData("parameters: {price: {value: 3000}}", "keeps the distribution")]
    [InlineData("parameters: {hr: {value: 0.5}}", "keeps the distribution")]
    [InlineData("parameters: {price: {value: 1e3}}", null)]
    [InlineData("parameters: {price: {value: 3000, distribution: fixed}}", null)]
    [InlineData("parameters: {hr: {value: 0.5, range: [0.4, 0.6]}}", null)]
    [InlineData("parameters: {loss: {value: 0.2}, treated: 0}", null)]
    [InlineData("currency: USD", "from GBP to USD, but the costs still use price as inherited")]
    [InlineData("currency: £", null)]
    [InlineData("currency: USD\nparameters: {price: {value: 1300, distribution: fixed}}", null)]
    public void What_was_set_for_a_parents_figure_is_doubted_for_a_new_one(string child, string? warning) =>
        AssertWarns(warning, Child(child).Warnings);

    [Theory]
    [InlineData("parameters: {price: {value: 3000}}", null, "A survey")]
    [InlineData("parameters: {price: {value: 3000, source: Tariff}}", "Tariff", "A survey")]
    [InlineData("parameters: {price: {value: 1000, range: [1, 2000]}}", "Price list", "A survey")]
    [InlineData("tables: {norms: {rows: \"age,norm\\n0+,0.9\"}}", "Price list", null)]
    [InlineData("tables: {norms: {hold_last: [age]}}", "Price list", "A survey")]
    public void A_source_is_inherited_only_with_its_figures(string child, string? ofPrice, string? ofTable)
    {
        var model = Child(child);
        Assert.Equal((ofPrice, ofTable), (model.Definitions["price"].Source, model.Tables[0].Summary.Source));
    }

    [Theory]
    [InlineData("ages: [60, 69], people: n", "", "counted 5 times")]
    [InlineData("ages: [60, 69], people: n / 2", "", "counted 5 times")]
    [InlineData("ages: [60, 89], people: n, total: 100", "", "spread: [n]")]
    [InlineData("ages: [60, 69], people: n, total: 100", "", null)]
    [InlineData("ages: [60, 69], people: n / 5", "", null)]
    [InlineData("ages: 62, people: n", "", null)]
    [InlineData("ages: [60, 69], people: n", ", spread: []", null)]
    [InlineData("ages: [60, 89], people: n", ", spread: [n]", null)]
    [InlineData("ages: [62, 66], people: n", ", spread: [n]", "only part of 60-64 and 65-69")]
    [InlineData("ages: [75, 89], people: n", ", spread: [n]", "only part of 70+")]
    [InlineData("start: {well: 0.5, ill: 0.3}", "", "add up to 0.8")]
    [InlineData("ages: 60, start: {well: n / 1000, ill: 0.1}", "", "add up to 0.6")]
    [InlineData("ages: [60, 64], start: {well: 0.5, ill: age / 200}", "", "add up to 0.8")]
    [InlineData("ages: [60, 64], start: {well: 1 - age / 200, ill: age / 200}", "", null)]
    [InlineData("start: {well: 0.7, ill: 0.3}", "", null)]
    [InlineData("start: {well: rest, ill: 0.3}", "", null)]
    [InlineData("start: {ill: 0.3}", "", null)]
    public void A_population_that_differs_from_its_figures_is_doubted(string baseline, string options, string? warning)
    {
        var model = ModelReader.Read(
            Yaml.Bundle(
                $"population: {{baseline: {{{baseline}}}}}\ntables: {{t: {{file: t.csv, keys: [age]{options}}}}}",
                ("t.csv", Bands)
            )
        );
        AssertWarns(warning, PopulationWarnings.Of(model, [model.Reference]));
    }

    [Fact]
    public void No_built_in_model_makes_one_of_these_slips() => Assert.All(ModelFiles.BuiltInNames, name =>
        {
            var model = ModelReader.Read(ModelFiles.Load(name));
            Assert.Empty(model.Warnings.Concat(PopulationWarnings.Of(model, [model.Reference])));
        });
}
