using PdSim.Modeling.Reading;

namespace PdSim.Modeling.Tests;

public class ExpressionTests
{
    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1", 0.5)]
    [InlineData("10 - 4 - 3", 3)]
    [InlineData("1 + 2 * 3 == 7", 1)]
    [InlineData("not 1 == 2", 1)]
    [InlineData("1 or 0 and 0", 1)]
    [InlineData("2 and 3", 1)]
    [InlineData("mod(-1, 5) + 10 * mod(1, -5)", -36)]
    [InlineData("min(3, 1, 2) + max(3, 7)", 8)]
    [InlineData("floor(-1.5) + abs(-3) + sqrt(16)", 5)]
    [InlineData("1e3 + .5 + 2.", 1002.5)]
    [InlineData("to_probability(0.1, 2)", 0.18126924692201815)]
    [InlineData("to_rate(0.5, 2)", 0.34657359027997264)]
    [InlineData("1e20 * to_probability(1e-20) + 1e20 * to_rate(1e-20)", 2)]
    [InlineData("normal_cdf(1.959963984540054)", 0.975)]
    [InlineData("gamma_cdf(2, 3)", 0.3233235838169365)]
    [InlineData("if(1, 5, log(-1))", 5)]
    [InlineData("(0 and 0 / 0) + (1 or 0 / 0)", 1)]
    public void An_expression_means_the_same_in_a_parameter_and_for_a_person(string expression, double value)
    {
        Assert.Equal(
            value,
            Yaml.Total($"parameters: {{x: \"{expression}\"}}\ncosts: {{all: {{per_cycle: x}}}}"),
            1e-13
        );
        Assert.Equal(value, Yaml.Total($"costs: {{all: {{per_cycle: \"{expression}\"}}}}"), 1e-13);
    }

    [Theory]
    [InlineData("1 < 2 < 3", "do not chain")]
    [InlineData("3.5%", "as a fraction")]
    [InlineData("0,5", "decimal point")]
    [InlineData("max(1,000, 5)", "thousands separator")]
    [InlineData("well && ill", "as words")]
    [InlineData("ln(2)", "log is the natural logarithm")]
    [InlineData("exp(1, 2)", "exp(x)")]
    [InlineData("health", "it is an axis")]
    [InlineData("cycles_in(helth)", "did you mean \"health\"")]
    [InlineData("log(age - 61)", "log(-1) is not a number")]
    [InlineData("(0 / (age - 60)) ^ 0", "0 / 0 is not a number")]
    [InlineData("1 / (age - 60)", "is infinite")]
    public void A_faulty_expression_gets_its_cause_and_its_line(string expression, string message)
    {
        var problem = Assert.Single(Yaml.Error($"costs:\n  all: {{per_cycle: \"{expression}\"}}").Problems);

        Assert.Equal(("model.yaml", 3), (problem.File, problem.Line));
        Assert.Contains(message, problem.ToString());
    }

    [Theory]
    [InlineData("{dead and female: 500}", 1)]
    [InlineData("{ill or dead: 500}", 1)]
    [InlineData("100 * ill + 500 * dead", 1)]
    [InlineData("{dead: 500 * female}", 0)]
    [InlineData("{not dead: 500}", 0)]
    [InlineData("500 * (1 - dead)", 0)]
    public void An_amount_that_the_dead_will_not_earn_gets_a_warning(string amount, int warnings) =>
        Assert.Equal(
            warnings,
            ModelReader
                .Read(Yaml.Bundle($"costs:\n  all:\n    per_cycle: {amount}"))
                .Warnings.Count(warning => warning.Contains("the dead earn nothing here"))
        );

    [Fact]
    public void An_outcome_may_use_one_that_is_written_later() =>
        Assert.Equal(14, Yaml.Total("outcomes: {twice: once + once, once: 6 + base, base: life_years}", "twice"));

    [Fact]
    public void A_long_sum_and_a_long_chain_of_formulas_do_not_overflow_the_stack()
    {
        var chain = string.Concat(Enumerable.Range(0, 20_000).Select(index => $"  f{index}: f{index + 1} + 1\n"));
        var sum = string.Join('+', Enumerable.Repeat("age", 50_000));

        Assert.Equal(
            20_000 + (50_000 * 60),
            Yaml.Total($"formulas:\n{chain}  f20000: {sum}\ncosts: {{all: {{per_cycle: f0}}}}")
        );
    }
}
