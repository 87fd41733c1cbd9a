using MathNet.Numerics.Distributions;
using PdSim.Statistics.Inference;

namespace PdSim.Statistics.Tests;

public class RateTests
{
    [Fact]
    public void No_cases_give_a_lower_limit_of_0_and_an_upper_limit_in_closed_form()
    {
        var rate = Rate("d,t|0,100").All;

        Assert.Equal(0, rate.Low);
        Assert.Equal(-Math.Log(0.025) / 100, rate.High!.Value, 1e-13);
        Assert.Equal(0, Proportion("d,n|0,10").All.Low);
        Assert.Equal(1, Proportion("d,n|10,10").All.High);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(30)]
    [InlineData(50_000)]
    [InlineData(2_000_000)]
    public void At_each_exact_limit_the_observed_count_lies_in_a_tail_of_that_size(int cases)
    {
        var limits = ConfidenceLimits.ExactPoisson(cases, 1, 0.95);
        double AtMost(int count, double mean) =>
            Enumerable.Range(0, Math.Min(count + 1, 20_000)).Sum(less => Math.Exp(Poisson.PMFLn(mean, count - less)));

        Assert.Equal(0.975, AtMost(cases - 1, limits.Low!.Value), 1e-7);
        Assert.Equal(0.025, AtMost(cases, limits.High!.Value), 1e-7);
    }

    [Fact]
    public void A_group_with_no_denominator_is_null_with_a_note()
    {
        var result = Rate("g,d,t|a,0,0|b,1,5", "g");

        Assert.Null(result.Groups[0].Estimate);
        Assert.Contains("g=a", Assert.Single(result.Notes));
    }

    [Fact]
    public void Ages_are_reported_in_rising_order() =>
        Assert.Equal(
            ["5-9", "10-14", "100+"],
            Rate("age,d,t|100+,1,2|10-14,1,2|5-9,1,2", "age").Groups.Select(group => group.Keys["age"])
        );

    [Fact]
    public void Standardising_to_the_data_s_own_ages_gives_the_crude_rate_and_its_exact_limits()
    {
        var all = Standardised("age,d,t|0-49,3,100|50+,9,300", "age,population|0-49,1|50+,3").All;

        Assert.Equal(all.Crude.Estimate!.Value, all.Standardized.Estimate!.Value, 1e-12);
        Assert.Equal(all.Crude.Low!.Value, all.Standardized.Low!.Value, 1e-12);
        Assert.Equal(all.Crude.High!.Value, all.Standardized.High!.Value, 1e-12);
    }

    [Fact]
    public void Single_ages_are_pooled_into_the_standard_s_bands()
    {
        var byYear = Standardised(Rows("age,d,t", 10, index => $"{65 + index},{index},100"));

        Assert.Equal(Standardised("age,d,t|65-69,10,500|70-74,35,500").All.Standardized, byYear.All.Standardized);
        Assert.Empty(byYear.Warnings);
    }

    [Fact]
    public void A_standard_band_that_the_data_only_partly_fill_draws_a_warning() =>
        Assert.Contains("band 65-69", Assert.Single(Standardised("age,d,t|67,1,10|69,1,10|70-74,1,10").Warnings));

    [Theory]
    [InlineData(
        "age,d,t|65-69,1,9|70-77,1,9",
        "who",
        "data.csv:3:1: \"70-77\" in column \"age\" partly overlaps the standard's band 75-79"
    )]
    [InlineData("age,d,t|80-89,1,9", "segi", "partly overlaps the standard's band 85+")]
    [InlineData("age,d,t|65-74,1,9|70-79,1,9", "who", "data.csv:3:1: \"70-79\" in column \"age\" overlaps 65-74")]
    [InlineData("age,d,t|65-69,1,9|75-79,1,9", "who", "leaves a gap after 65-69: no row has ages 70-74")]
    [InlineData("age,d,t|69,1,9|75,1,9", "who", "leaves a gap")]
    [InlineData("age,d,t|old,1,9", "who", "is not an age")]
    [InlineData("age,d,t|65+,1,9", "age,population|65-69,1|70-74,1", "goes outside the standard")]
    [InlineData("age,d,t|65-69,1,9", "age,population|65-69,1|68-74,1", "overlaps 65-69 on line 2")]
    [InlineData("age,d,t|65-69,1,9", "age,population|65-69,1|75+,1", "leaves a gap after 65-69 on line 2")]
    [InlineData("age,d,t|65-69,1,9", "age,population|65-69,0|70+,1", "has nobody")]
    public void Bands_must_fit_the_standard(string rows, string standard, string message) =>
        Refused(() => Standardised(rows, standard), message);

    [Fact]
    public void A_group_with_an_empty_band_has_no_standardised_figure_and_leaves_the_others_theirs()
    {
        var result = Standardised("sex,age,d,t|f,65-69,1,10|f,70-74,1,10|m,65-69,1,5", "who", "sex");

        Assert.Equal(0.1, result.Groups[0].Standardized.Estimate!.Value, 1e-12);
        Assert.Equal((null, 0.2), (result.Groups[1].Standardized.Estimate, result.Groups[1].Crude.Estimate));
        Assert.Contains("no denominator for sex=m in the band 70-74", Assert.Single(result.Warnings));
    }

    [Fact]
    public void All_rows_together_need_a_denominator_in_every_band() =>
        Refused(() => Standardised("age,d,t|65-69,1,9|70-74,0,0"), "no denominator for all rows in the band 70-74");
}
