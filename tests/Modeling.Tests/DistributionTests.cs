using MathNet.Numerics;
using PdSim.Modeling.Distributions;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Tests;

public class DistributionTests
{
    private static readonly double[] Levels = [1e-9, 1e-4, 0.025, 0.3, 0.5, 0.8, 0.975, 1 - 1e-6];

    public static TheoryData<double> Shapes => [1e-3, 0.05, 0.5, 1, 7, 300, 1e5, 5e7, 1e9, 1e13];

    [Theory]
    [InlineData("beta(alpha=2, beta=8)", 0.2, 0.12060454)]
    [InlineData("beta(alpha=0.1, beta=0.1)", 0.5, 0.45643546)]
    [InlineData("beta(alpha=2, beta=2, min=-1, max=3)", 1, 0.89442719)]
    [InlineData("beta(alpha=3e6, beta=5.7e7)", 0.05, 2.8136572e-5)]
    [InlineData("beta(alpha=4, beta=4e9)", 1e-9, 5e-10)]
    [InlineData("beta(alpha=1e12, beta=1e12)", 0.5, 3.5355339e-7)]
    [InlineData("beta(sd=0.05)", 0.4, 0.05)]
    [InlineData("beta(cv=0.5)", 0.4, 0.2)]
    [InlineData("beta", 0.4, 0.1)]
    [InlineData("gamma(shape=4, scale=3)", 12, 6)]
    [InlineData("gamma(shape=0.04, rate=2)", 0.02, 0.1)]
    [InlineData("gamma(shape=1e10, scale=1)", 1e10, 1e5)]
    [InlineData("gamma(cv=2)", 0.4, 0.8)]
    [InlineData("gamma", 0.4, 0.1)]
    [InlineData("normal(mean=-3, sd=2)", -3, 2)]
    [InlineData("normal", 0.4, 0.1)]
    [InlineData("normal(sd=0)", 0.4, 0)]
    [InlineData("lognormal(meanlog=0, sdlog=0.5)", 1.13314845, 0.60390053)]
    [InlineData("lognormal(sdlog=0.5)", 0.45325938, 0.24156021)]
    [InlineData("triangular(min=0, mode=3, max=9)", 4, 1.87082869)]
    [InlineData("triangular(min=0, mode=0, max=6)", 2, 1.41421356)]
    [InlineData("uniform(min=2, max=8)", 5, 1.73205081)]
    public void A_distribution_has_its_mean_and_standard_deviation(string text, double mean, double sd)
    {
        // Quantiles are integrated over normal scores, which reach far into both tails.
        var fitted = Fit(text);
        var points = Enumerable
            .Range(-700, 1401)
            .Select(step => step / 100.0)
            .Select(z =>
                (Weight: Math.Exp(-z * z / 2), Value: fitted.Quantile(SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2))
            )
            .ToList();
        double Expected(Func<double, double> of) =>
            points.Sum(point => point.Weight * of(point.Value)) / points.Sum(point => point.Weight);

        Assert.Equal(mean, fitted.Mean, 1e-7 * Math.Abs(mean));
        Assert.Equal(0, Expected(value => value - mean), 1e-5 * sd);
        Assert.Equal(sd, Math.Sqrt(Expected(value => (value - mean) * (value - mean))), 1e-5 * sd);
    }

    [Theory]
    [InlineData("normal(mean=0, sd=1)", 0.975, 1.959963984540054)]
    [InlineData("gamma(shape=5, scale=2)", 0.95, 18.307038053275146)] // Chi-squared with 10 degrees of freedom.
    [InlineData("gamma(shape=0.5, scale=2)", 0.95, 3.841458820694124)]
    [InlineData("beta(alpha=0.5, beta=0.5)", 1.0 / 3, 0.25)]
    [InlineData("lognormal", 0.5, 0.4)]
    [InlineData("lognormal", 0.9750021048517795, 0.6881860213634101)] // 1.96 sd above the median is 0.4 √(0.592 / 0.2).
    [InlineData("triangular(min=0, mode=1, max=4)", 0.0625, 0.5)]
    [InlineData("triangular(min=0, mode=1, max=4)", 2.0 / 3, 2)]
    [InlineData("uniform(min=2, max=8)", 0.25, 3.5)]
    public void A_distribution_has_its_known_quantiles(string text, double level, double expected) =>
        Assert.Equal(expected, Fit(text).Quantile(level), 1e-9 * expected);

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_beta_with_one_count_of_1_is_a_power(double shape) => Assert.All(Levels, level =>
        {
            var power = Math.Pow(level, 1 / shape);
            var complement = -SpecialFunctions.Expm1(SpecialFunctions.Log1p(-level) / shape);
            Assert.Equal(
                power,
                Quantiles.Beta(shape, 1, level),
                (1e-6 * Math.Min(power, 1 - power)) + (4e-16 * power) + 1e-300
            );
            Assert.Equal(complement, Quantiles.Beta(1, shape, level), 1e-6 * complement);
        });

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Quantiles_rise_and_stay_within_the_support_whatever_the_shapes(double shape)
    {
        double[] levels = [1.0 / (1L << 53), .. Levels, 1 - (1.0 / (1L << 53))];
        void AssertRising(Func<double, double> quantile, double most) =>
            Assert.All(levels.Select(quantile).Prepend(0).Zip(levels.Select(quantile).Append(most)), step =>
                Assert.InRange(step.Second, step.First, most)
            );

        AssertRising(level => Quantiles.Gamma(shape, level), (2 * shape) + 100);
        Assert.All((IEnumerable<double>)Shapes, other => AssertRising(level => Quantiles.Beta(shape, other, level), 1));
    }

    [Theory]
    [InlineData(0.3, 40)]
    [InlineData(2.5, 0.7)]
    [InlineData(420, 125.5)]
    public void Quantiles_invert_the_librarys_distribution_functions(double a, double b) =>
        Assert.All(Levels[2..^1], level =>
        {
            Assert.Equal(level, SpecialFunctions.BetaRegularized(a, b, Quantiles.Beta(a, b, level)), 1e-10);
            Assert.Equal(level, SpecialFunctions.GammaLowerRegularized(a, Quantiles.Gamma(a, level)), 1e-10);
        });

    [Theory]
    [InlineData("beta(sd=0.5)", "the sd must be below 0.489898")]
    [InlineData("gamma(shape=0, scale=1)", "shape must be above 0")]
    [InlineData("triangular(min=0, mode=2, max=1)", "mode must lie between")]
    public void A_distribution_that_cannot_exist_is_refused(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Fit(text)).Message);

    /// <summary>For a parameter of 0.4, whose range is 3.92 times 0.1 wide.</summary>
    private static FittedDistribution Fit(string text)
    {
        var location = new SourceLocation("test");
        var range = new ValueRange(new Literal(location, 0.2), new Literal(location, 0.592));
        return DistributionParser
            .Parse(new YamlText(location, text, true))!
            .Fit("p", 0.4, range, expression => Calculator.Evaluate(expression, _ => double.NaN));
    }
}
