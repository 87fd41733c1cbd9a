using MathNet.Numerics.Statistics;
using PdSim.Statistics.Diagnosis;

namespace PdSim.Statistics.Tests;

public class DiagnosisTests
{
    [Fact]
    public void A_zero_cell_gets_no_correction_and_leaves_nulls_with_a_note()
    {
        var result = AccuracyOf("y,a,n|1,1,10|0,0,20", "a", "n");

        Assert.Equal(Interval.Undefined, result.Tests["a"].LrPositive);
        Assert.Equal(new Interval(0, null, null), result.Tests["a"].LrNegative);
        Assert.Contains("LR+ and the limits of LR-", Assert.Single(result.Notes));
    }

    [Theory]
    [InlineData("s<2", 1)]
    [InlineData("s<=2", 2)]
    [InlineData("s > 2", 3)]
    [InlineData("s>=2", 4)]
    [InlineData("s=2", 1)]
    public void A_cut_off_means_what_it_says(string test, int positives) =>
        Assert.Equal(positives, AccuracyOf("y,s|1,1|1,2|1,3|1,4|1,5|0,9", test).Tests[test].TruePositives);

    [Fact]
    public void Counts_and_one_row_a_person_give_the_same_answers()
    {
        var truth = new GoldStandard("diagnosis", ["dementia"]);
        string[] tests = ["ad8", "mmse"];
        Func<DataFile, string?, StatisticsResult>[] analyses =
        [
            (file, count) => Accuracy.Estimate(new(truth, tests) { File = file, Count = count }),
            (file, count) =>
                LatentClass.Estimate(
                    new(tests)
                    {
                        File = file,
                        Count = count,
                        Priors = Example("priors-dementia.csv"),
                        Sampling = new(100),
                    },
                    default
                ),
        ];

        foreach (var analyse in analyses)
        {
            var counted = analyse(Example("screening.csv"), "count");
            Assert.Equal(
                StatisticsJson.Write(counted),
                StatisticsJson.Write(analyse(Example("screening-people.csv"), null) with { Data = counted.Data })
            );
        }
    }

    [Fact]
    public void Areas_and_DeLong_s_errors_match_a_comparison_of_every_pair_of_people()
    {
        var random = new Random(3);
        var rows = Enumerable
            .Range(0, 60)
            .Select(index =>
                (
                    Ill: index % 3 == 0,
                    A: random.Next(8) + (index % 3 == 0 ? 2 : 0),
                    B: random.Next(5),
                    People: random.Next(4)
                )
            )
            .ToList();
        var people = rows.SelectMany(row => Enumerable.Repeat(row, row.People))
            .ToLookup(row => row.Ill, row => (row.A, row.B));
        (double Mean, double Se) ByPairs(Func<(int A, int B), (int A, int B), double> compare)
        {
            var ofIll = people[true].Select(ill => people[false].Average(well => compare(ill, well))).ToList();
            var ofWell = people[false].Select(well => people[true].Average(ill => compare(ill, well))).ToList();
            return (ofIll.Average(), Math.Sqrt((ofIll.Variance() / ofIll.Count) + (ofWell.Variance() / ofWell.Count)));
        }

        var result = RocOf(
            Rows("y,a,b,n", rows.Count, index =>
                $"{rows[index].Ill},{rows[index].A},{rows[index].B},{rows[index].People}"
            ),
            "a,b",
            "n"
        );

        var area = ByPairs((ill, well) => (Math.Sign(ill.A - well.A) + 1) / 2.0);
        var difference = ByPairs((ill, well) => (Math.Sign(ill.A - well.A) - Math.Sign(ill.B - well.B)) / 2.0);
        Assert.Equal(area.Mean, result.Scores["a"].Auc.Estimate!.Value, 1e-12);
        Assert.Equal(area.Se, result.Scores["a"].Se!.Value, 1e-12);
        Assert.Equal(difference.Mean, result.Comparisons[0].Difference.Estimate!.Value, 1e-12);
        Assert.Equal(difference.Se, result.Comparisons[0].Se!.Value, 1e-12);
    }

    [Fact]
    public void A_score_that_runs_the_other_way_is_not_flipped()
    {
        var result = RocOf("y,a|1,1|1,3|0,2|0,4", "a");

        Assert.Equal(0.25, result.Scores["a"].Auc.Estimate);
        Assert.Equal(0, result.Scores["a"].Auc.Low);
        Assert.Contains("--direction", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_score_that_nobody_has_is_no_cut_off() =>
        Assert.Equal([3, 1], RocOf("y,a,n|1,3,2|0,2,0|0,1,2", "a", "n").Scores["a"].Curve.CutOff);

    [Fact]
    public void Two_scores_that_rank_people_alike_have_no_p_value()
    {
        var result = RocOf("y,a,b|1,2,20|1,4,40|0,1,10|0,3,30", "a,b");

        Assert.Equal((0, null), (result.Comparisons[0].Difference.Estimate, result.Comparisons[0].P));
        Assert.Contains(result.Notes, note => note.Contains("no variance"));
    }

    [Fact]
    public void One_ill_person_gives_an_area_but_no_standard_error()
    {
        var score = RocOf("y,a|1,2|0,1|0,3", "a").Scores["a"];

        Assert.Equal((new Interval(0.5, null, null), null), (score.Auc, score.Se));
    }
}
