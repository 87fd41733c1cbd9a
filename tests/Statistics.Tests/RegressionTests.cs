using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace PdSim.Statistics.Tests;

public class RegressionTests
{
    [Theory]
    [InlineData(10, 20, 30, 5)]
    [InlineData(1, 9_000_000, 5_000_000, 1)]
    public void A_two_by_two_table_gives_its_cross_product_and_Woolf_s_error_however_large(int a, int b, int c, int d)
    {
        var slope = LogisticFit($"y,x,n|1,0,{a}|0,0,{b}|1,1,{c}|0,1,{d}", "x", "n").Regression.Coefficients["x"];

        Assert.Equal(Math.Log((double)b * c / a / d), slope.Estimate, 1e-9);
        Assert.Equal(Math.Sqrt((1.0 / a) + (1.0 / b) + (1.0 / c) + (1.0 / d)), slope.Se, 1e-8);
    }

    [Fact]
    public void A_saturated_Poisson_model_gives_the_crude_rate_ratio_and_no_deviance()
    {
        var result = PoissonFit("g,d,t|a,4,1e9|b,900,2", "g");

        Assert.Equal(Math.Log(450 / 4e-9), result.Regression.Coefficients["g=b"].Estimate, 1e-9);
        Assert.Equal((0, 0), (result.Deviance, result.Df));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Overdispersion_draws_a_warning()
    {
        Assert.Contains("Overdispersion", Assert.Single(PoissonFit("g,d,t|a,10,100|a,90,100|b,50,100", "g").Warnings));
        Assert.Empty(PoissonFit("g,d,t|a,48,100|a,52,100|b,50,100", "g").Warnings);
    }

    [Fact]
    public void A_reference_level_makes_a_numeric_column_a_factor()
    {
        var coefficients = PoissonFit(
            "year,d,t|2001,10,100|2002,20,100|2003,80,100",
            "year",
            "year=2002"
        ).Regression.Coefficients;

        Assert.Equal(["intercept", "year=2001", "year=2003"], coefficients.Keys);
        Assert.Equal(4, coefficients["year=2003"].Exp.Estimate!.Value, 1e-9);
    }

    [Fact]
    public void A_square_of_calendar_years_is_not_mistaken_for_collinearity()
    {
        string Years(int first) =>
            Rows("year,d,t", 6, index => $"{first + index},{20 + (index * index * 3) + (index % 2)},1000");

        var calendar = PoissonFit(Years(2000), "year,year:year");
        var centred = PoissonFit(Years(-2), "year,year:year");

        Assert.Equal(
            centred.Regression.Coefficients["year:year"].Estimate,
            calendar.Regression.Coefficients["year:year"].Estimate,
            1e-8
        );
        Assert.Equal(["year:year"], calendar.LikelihoodRatios.Keys);
    }

    [Theory]
    [InlineData("a,b,d,t|1,2,3,9|2,4,5,9|3,6,4,9", "a,b", "the term \"b\" is collinear")]
    [InlineData("a,d,t|0.1,3,9|0.1,5,9|0.1,5,8", "a", "the term \"a\" is collinear")]
    [InlineData("a,d,t|x,3,9|x,5,9", "a", "collinear with the intercept")]
    [InlineData("a,b,d,t|p,u,3,9|p,v,5,9|q,u,4,9", "a,b,a:b", "the term \"a:b\" is collinear")]
    [InlineData("a,d,t|p,3,9|q,0,9|q,0,9", "a", "data.csv:3:1: \"q\" in column \"a\" is a level with no cases")]
    [InlineData("a,d,t|p,0,9|q,3,9", "a", "\"p\" in column \"a\" is a level with no cases")]
    [InlineData("a,d,t|0,3,9|1,0,9", "a", "does not converge: the coefficients of a keep growing")]
    [InlineData("a,b,d,t|p,u,3,9|p,v,5,9|q,u,4,9|q,v,0,9", "a,b,a:b", "does not converge: the coefficients of a:b")]
    [InlineData("a,d,t|0,0,9|1,0,9", "a", "there are no cases")]
    [InlineData("a,d,t|70,3,9|71,5,9|7o,4,9", "a", "data.csv:4:1: \"7o\" in column \"a\" is not a number")]
    [InlineData("a,d,t|0,3,9|1,5,9|Inf,4,9|Inf,4,9", "a", "\"Inf\" in column \"a\" is not a number")]
    [InlineData("a,d,t|1,3,9|2,5,9", "a:", "--terms has \"a:\"")]
    public void A_Poisson_model_with_no_single_finite_fit_is_refused(string rows, string terms, string message) =>
        Refused(() => PoissonFit(rows, terms), message);

    [Theory]
    [InlineData("a=z", "no row has \"z\" in column \"a\"")]
    [InlineData("b=p", "is not in --terms")]
    [InlineData("a", "COLUMN=VALUE")]
    public void A_reference_level_must_exist(string reference, string message) =>
        Refused(() => PoissonFit("a,d,t|p,3,9|q,5,9", "a", reference), message);

    [Theory]
    [InlineData("y,a,b,n|0,1,0,1|0,2,1,1|0,3,0,1|1,4,1,1|1,5,0,1|1,6,1,1", "a,b", "separation by a:")]
    [InlineData("y,a,b,n|0,0,0,9|1,0,0,3|0,0,1,5|1,0,1,4|1,1,0,2|1,1,1,2", "b,a", "separation by a:")]
    [InlineData("y,a,n|0,p,1|0,q,4000000|1,q,3000000", "a", "separation by a:")]
    [InlineData("y,a,n|0,1000,3|0,2000,2|1,2000,2|1,3000,4", "a", "separation by a:")]
    [InlineData("y,a,b,n|1,1,0,1|1,3,2,1|1,5,4,1|0,0,1,1|0,2,3,1|0,4,5,1", "a,b", "separation by a and b:")]
    public void Complete_and_quasi_complete_separation_name_their_terms(string rows, string terms, string message) =>
        Refused(() => LogisticFit(rows, terms, "n"), message);

    [Fact]
    public void One_score_separates_just_when_the_ill_and_the_well_do_not_overlap()
    {
        var random = new Random(1);
        var separated = 0;
        for (var trial = 0; trial < 300; trial++)
        {
            var scale = Math.Pow(10, random.Next(-6, 7));
            double[] ill = [.. Enumerable.Range(0, 4).Select(_ => random.Next(3, 9) * scale)];
            double[] well = [0, .. Enumerable.Range(0, 4).Select(_ => random.Next(0, 6) * scale)];
            var rows = string.Join(
                '|',
                ["y,a", .. ill.Select(score => $"1,{score:e8}"), .. well.Select(score => $"0,{score:e8}")]
            );

            var error = Record.Exception(() => LogisticFit(rows, "a"));

            Assert.Equal(ill.Min() >= well.Max(), error is InputException);
            separated += error is null ? 0 : 1;
        }

        Assert.InRange(separated, 50, 250);
    }

    [Fact]
    public void Counts_people_and_trials_give_one_logistic_fit()
    {
        var random = new Random(2);
        var cells = Enumerable
            .Range(0, 12)
            .Select(index =>
                (
                    Group: "pqr"[index % 3],
                    Dose: index / 3,
                    Ill: Binomial.Sample(random, SpecialFunctions.Logistic((index / 3.0) - 2), 15)
                )
            )
            .ToList();
        var counts = cells
            .SelectMany(cell =>
                new[]
                {
                    (Row: $"1,{cell.Group},{cell.Dose}", People: cell.Ill),
                    (Row: $"0,{cell.Group},{cell.Dose}", People: 15 - cell.Ill),
                }
            )
            .ToList();

        var expected = LogisticFit(
            string.Join('|', ["y,g,x,n", .. cells.Select(cell => $"{cell.Ill},{cell.Group},{cell.Dose},15")]),
            "g,x",
            trials: "n"
        );
        var counted = LogisticFit(
            string.Join('|', ["y,g,x,n", "1,unseen,9,0", .. counts.Select(count => $"{count.Row},{count.People}")]),
            "g,x",
            count: "n"
        );
        var people = LogisticFit(
            string.Join('|', ["y,g,x", .. counts.SelectMany(count => Enumerable.Repeat(count.Row, count.People))]),
            "g,x"
        );

        Assert.Equal(StatisticsJson.Write(expected), StatisticsJson.Write(counted with { Data = expected.Data }));
        Assert.Equal(StatisticsJson.Write(expected), StatisticsJson.Write(people with { Data = expected.Data }));
    }
}
