using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Tests;

/// <summary>In data simulated from a known truth, 95% limits hold it about 95% of the time.</summary>
public class CoverageTests
{
    private readonly Random random = new(7);

    [Fact]
    public void Rates() => Covers(0.06, () => Rate($"d,t|{Poisson.Sample(random, 60)},1000").All.Interval);

    [Fact]
    public void Proportions() =>
        Covers(0.2, () => Proportion($"d,n|{Binomial.Sample(random, 0.2, 120)},120").All.Interval);

    [Fact]
    public void Standardised_rates() =>
        Covers((0.75 * 0.02) + (0.25 * 0.1), () =>
            Standardised(
                $"age,d,t|0-49,{Poisson.Sample(random, 60)},3000|50+,{Poisson.Sample(random, 80)},800",
                "age,population|0-49,3|50+,1"
            ).All.Standardized
        );

    [Fact]
    public void Poisson_coefficients() =>
        Covers(0.3, () =>
            Of(
                PoissonFit(
                    Rows("x,d,t", 6, x => $"{x},{Poisson.Sample(random, 10 * Math.Exp(0.3 * x))},100"),
                    "x"
                ).Regression,
                "x"
            )
        );

    [Fact]
    public void Logistic_coefficients() =>
        Covers(0.5, () =>
            Of(
                LogisticFit(
                    Rows("x,y,n", 6, x =>
                        $"{x},{Binomial.Sample(random, SpecialFunctions.Logistic((0.5 * x) - 2), 40)},40"
                    ),
                    "x",
                    trials: "n"
                ).Regression,
                "x"
            )
        );

    [Fact]
    public void Crude_ratios() =>
        Covers(4, () =>
            Ratio($"x,n,d,t|{Binomial.Sample(random, 0.2, 300)},300,{Poisson.Sample(random, 50)},1000").All.Ratio
        );

    [Fact]
    public void Ratio_coefficients_under_the_normal_likelihood() =>
        Covers(0.2, () => Of(Ratio(Strata(), "z", Likelihood.Normal).Regression!, "z"));

    [Fact]
    public void Ratio_coefficients_under_the_exact_likelihood() =>
        Covers(0.2, () => Of(Ratio(Strata(), "z", draws: 300).Regression!, "z"), trials: 300);

    [Fact]
    public void Likelihood_ratios() => Covers(0.7 / 0.2, () =>
        {
            var found = Binomial.Sample(random, 0.7, 80);
            var alarmed = Binomial.Sample(random, 0.2, 200);
            return AccuracyOf($"y,a,n|1,1,{found}|1,0,{80 - found}|0,1,{alarmed}|0,0,{200 - alarmed}", "a", "n")
                .Tests["a"]
                .LrPositive;
        });

    [Fact]
    public void Areas_under_the_curve() =>
        Covers(Normal.CDF(0, 1, 1 / Math.Sqrt(2)), () =>
            RocOf(Rows("y,a", 200, index => $"{index % 2},{Normal.Sample(random, index % 2, 1)}"), "a").Scores["a"].Auc
        );

    [Fact]
    public void Latent_prevalence_when_the_truth_is_drawn_from_the_priors() =>
        Covers(
            0,
            () =>
            {
                var prevalence = random.NextDouble();
                var se = Beta.Sample(random, 40, 10);
                var sp = Beta.Sample(random, 45, 5);
                var positive = Binomial.Sample(random, (prevalence * se) + ((1 - prevalence) * (1 - sp)), 200);
                var posterior = Latent(
                    $"a,n|1,{positive}|0,{200 - positive}",
                    "a",
                    "sensitivity,a,40,10|specificity,a,45,5",
                    draws: 300
                ).Prevalence;
                return new(0, posterior.Low - prevalence, posterior.High - prevalence);
            },
            trials: 200
        );

    private static Interval Of(RegressionFit fit, string name) =>
        new(fit.Coefficients[name].Estimate, fit.Coefficients[name].Low, fit.Coefficients[name].High);

    private static void Covers(double truth, Func<Interval> simulate, int trials = 1000)
    {
        var covered = Enumerable
            .Range(0, trials)
            .Count(_ => simulate() is var limits && limits.Low <= truth && truth <= limits.High);

        var noise = 3 * Math.Sqrt(0.95 * 0.05 / trials);
        Assert.InRange((double)covered / trials, 0.95 - noise, 0.95 + noise);
    }

    private string Strata() =>
        Rows("z,x,n,d,t", 3, z =>
            $"{z},{Binomial.Sample(random, 0.05 * 3 * Math.Exp(0.2 * z), 300)},300,{Poisson.Sample(random, 50)},1000"
        );
}
