using PdSim.Statistics.Survival;

namespace PdSim.Statistics.Tests;

public class ReconstructionTests
{
    [Theory]
    [InlineData(null, 4)]
    [InlineData(149, 0)]
    [InlineData(150, 0)]
    [InlineData(152, 0)]
    public void A_published_figure_gives_back_its_people_events_and_curve(int? events, double allowance)
    {
        static DataFile Case(string name) =>
            new(name, File.ReadAllBytes(Repository.PathOf($"tests/data/cases/{name}")));

        var rebuilt = Reconstruction.Of(Case("trial-usual-curve.csv"), Case("trial-usual-at-risk.csv"), events);

        Assert.Equal(220, rebuilt.Rows.Rows.Count());
        Assert.Equal(events ?? 150.0, rebuilt.Events, allowance);
        Assert.InRange(rebuilt.LargestGap, 0, 0.01);
        Assert.Empty(rebuilt.Warnings);
    }

    [Fact]
    public void Untidy_points_give_the_rows_of_tidy_ones_with_a_notice_of_each_mending()
    {
        const string AtRisk = "0,10|4,6";
        var tidy = Rebuild("1,0.9|3,0.7|5,0.35|6,0.35", AtRisk);

        var untidy = Rebuild("-0.01,100.4|1,100|1,90|2,90.6|5,35|3,70|6,35", AtRisk);

        Assert.Equal(tidy.Rows.Rows, untidy.Rows.Rows);
        Assert.All(["percentages", "outside the axes", "out of order", "repeated time", "survival rose"], notice =>
            Assert.Contains(notice, string.Concat(untidy.Notes))
        );
    }

    [Fact]
    public void With_no_censoring_each_step_is_its_share_of_the_people() =>
        Assert.Equal(
            [
                [1.0, 1],
                [2.0, 1],
                [2.0, 1],
                [3.0, 0],
            ],
            Rebuild("1,0.75|2,0.25|3,0.25", "0,4|3,1").Rows.Rows
        );

    [Fact]
    public void Numbers_at_risk_that_the_curve_rules_out_draw_a_warning() =>
        Assert.Contains("up to 0.400 from the points", Rebuild("1,0.5|3,0.4", "0,100|2,90").Warnings[0]);

    [Fact]
    public void A_point_that_is_a_little_low_does_not_break_a_published_number_at_risk()
    {
        var rebuilt = Rebuild("1,0.89|3,0.8", "0,100|2,90");

        Assert.Equal(90, rebuilt.Rows.Rows.Count(row => (double)row[0]! >= 2));
        Assert.Empty(rebuilt.Warnings);
    }

    [Fact]
    public void Nothing_to_tell_of_censoring_draws_a_warning() =>
        Assert.Contains("overstates the events", Rebuild("1,0.5|3,0.4", "0,100|6,0").Warnings[0]);

    [Theory]
    [InlineData("1,0.5|2,0.8", "0,10", "survival cannot rise")]
    [InlineData("1,0.9|2,80|3,0.7", "0,10", "out of range")]
    [InlineData("1,0.5", "1,10", "must be 0")]
    [InlineData("1,0.5", "0,10|1,12", "numbers at risk cannot rise")]
    [InlineData("1,0.5", "0,10|1,4.5", "not a count")]
    public void A_figure_that_cannot_be_right_is_refused(string curve, string atRisk, string cause) =>
        Refused(() => Rebuild(curve, atRisk), cause);

    private static Reconstruction Rebuild(string curve, string atRisk) =>
        Reconstruction.Of(Table("time,survival|" + curve), Table("time,at_risk|" + atRisk), null);
}
