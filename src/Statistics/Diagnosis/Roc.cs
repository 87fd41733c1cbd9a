using PdSim.Documents;
using PdSim.Statistics.Inference;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Diagnosis;

/// <summary>The end of a score that means disease.</summary>
internal enum Direction
{
    Higher,
    Lower,
}

internal sealed record RocRequest(GoldStandard Truth, IReadOnlyList<string> Scores) : StatisticsRequest
{
    public string? Count { get; init; }

    /// <summary>One for all scores, or one for each.</summary>
    public IReadOnlyList<Direction> Directions { get; init; } = [Direction.Higher];
}

/// <summary>Every cut-off, from the strictest. A score at the cut-off is positive.</summary>
internal sealed record RocCurve(
    IReadOnlyList<double?> CutOff,
    IReadOnlyList<double?> Sensitivity,
    IReadOnlyList<double?> Specificity
);

internal sealed record BestCutOff(double CutOff, double Youden, Interval Sensitivity, Interval Specificity);

internal sealed record ScoreRoc(Direction Direction, Interval Auc, double? Se, BestCutOff Best, RocCurve Curve);

internal sealed record AucComparison(
    string First,
    string Second,
    Interval Difference,
    double? Se,
    double? Z,
    double? P
);

internal sealed record RocResult(
    double Ill,
    double Well,
    IReadOnlyDictionary<string, ScoreRoc> Scores,
    IReadOnlyList<AucComparison> Comparisons
) : StatisticsResult(Roc.Name);

/// <summary>ROC curves, and DeLong's comparison of their areas.</summary>
internal sealed class Roc
{
    public const string Name = "dx roc";

    private readonly Dataset data;
    private readonly bool[] isIll;
    private readonly double[] ill;
    private readonly double[] well;
    private readonly double level;

    private Roc(RocRequest request)
    {
        data = Dataset.Read(request.File, [request.Truth.Column, .. request.Scores], request.Count);
        isIll = request.Truth.Read(data);
        level = request.Level;
        ill = [.. data.Weights.Select((people, row) => isIll[row] ? people : 0)];
        well = [.. data.Weights.Select((people, row) => isIll[row] ? 0 : people)];
    }

    public static RocResult Estimate(RocRequest request)
    {
        CellLabel.RefuseRepeats("--score", request.Scores);
        if (request.Directions.Count != 1 && request.Directions.Count != request.Scores.Count)
        {
            throw new InputException(
                $"--direction has {request.Directions.Count} words for "
                    + $"{PlainText.Count(request.Scores.Count, "score")}; give one word, or one for each score"
            );
        }

        var roc = new Roc(request);
        var scores = request
            .Scores.Select((name, index) => roc.Rank(name, request.Directions[index % request.Directions.Count]))
            .ToList();
        var first = scores[0].Ranking;
        if (first.Ill < 2 || first.Well < 2)
        {
            roc.data.Notes.Add(
                "Standard errors and their limits are undefined, "
                    + "because they need at least two ill people and two well."
            );
        }

        var comparisons = scores.SelectMany(
            (score, index) => scores.Skip(index + 1).Select(other => roc.Compare(score, other))
        );
        return new(first.Ill, first.Well, scores.ToDictionary(score => score.Name, roc.Describe), [.. comparisons])
        {
            Data = roc.data.Summary,
            Level = request.Level,
            Notes = roc.data.Notes,
            Warnings = roc.data.Warnings,
        };
    }

    // Subtracting from 0 keeps a score of 0 from being written as -0.
    private static double Oriented(double score, Direction direction) =>
        direction == Direction.Higher ? score : 0 - score;

    private Score Rank(string name, Direction direction) =>
        new(name, direction, new(Array.ConvertAll(data.Numbers(name), score => Oriented(score, direction)), ill, well));

    private ScoreRoc Describe(Score score)
    {
        var (name, direction, ranking) = score;
        if (ranking.Auc < 0.5)
        {
            data.Warn(
                $"The AUC of {name} is below 0.5. If {(direction == Direction.Higher ? "lower" : "higher")} scores "
                    + "mean disease, say so with --direction."
            );
        }

        var se = StandardError(ranking, row => ranking.Deviation(row, isIll[row]));
        var curve = new RocCurve(
            ranking.Steps.ConvertAll<double?>(step => Oriented(step.Score, direction)),
            ranking.Steps.ConvertAll<double?>(step => step.Ill / ranking.Ill),
            ranking.Steps.ConvertAll<double?>(step => (ranking.Well - step.Well) / ranking.Well)
        );
        return new(direction, Wald(ranking.Auc, se).Map(area => Math.Clamp(area, 0, 1)), se, Best(score), curve);
    }

    private BestCutOff Best(Score score)
    {
        // Whole numbers, so that equal indices tie exactly.
        var ranking = score.Ranking;
        double ScaledYouden((double Score, double Ill, double Well) step) =>
            (step.Ill * ranking.Well) - (step.Well * ranking.Ill);

        var best = ranking.Steps.MaxBy(ScaledYouden);
        var tied = ranking.Steps.Count(step => ScaledYouden(step) == ScaledYouden(best));
        if (tied > 1)
        {
            data.Notes.Add(
                $"{tied:N0} cut-offs of {score.Name} share the largest Youden index; the most specific is given."
            );
        }

        var sensitivity = ConfidenceLimits.Wilson(best.Ill, ranking.Ill, level);
        var specificity = ConfidenceLimits.Wilson(ranking.Well - best.Well, ranking.Well, level);
        return new(
            Oriented(best.Score, score.Direction),
            ScaledYouden(best) / (ranking.Ill * ranking.Well),
            sensitivity,
            specificity
        );
    }

    private AucComparison Compare(Score first, Score second)
    {
        var difference = first.Ranking.Auc - second.Ranking.Auc;
        var se = StandardError(first.Ranking, row =>
            first.Ranking.Deviation(row, isIll[row]) - second.Ranking.Deviation(row, isIll[row])
        );
        if (se == 0)
        {
            data.Notes.Add(
                $"The difference between {first.Name} and {second.Name} has no variance, so its z and p are undefined."
            );
        }

        var z = Interval.Finite(difference / se);
        return new(
            first.Name,
            second.Name,
            Wald(difference, se),
            se,
            z,
            z is { } value ? ConfidenceLimits.TwoSidedP(value) : null
        );
    }

    private Interval Wald(double estimate, double? se) =>
        se is { } known ? ConfidenceLimits.Wald(estimate, known, level) : new(estimate, null, null);

    private double? StandardError(Ranking ranking, Func<int, double> deviation)
    {
        if (ranking.Ill < 2 || ranking.Well < 2)
        {
            return null;
        }

        var ofIll = 0.0;
        var ofWell = 0.0;
        for (var row = 0; row < data.Rows; row++)
        {
            var square = Math.Pow(deviation(row), 2);
            ofIll = ofIll + (ill[row] * square);
            ofWell = ofWell + (well[row] * square);
        }

        // Anything smaller is rounding, and must not become a z of millions.
        var se = Math.Sqrt((ofIll / (ranking.Ill - 1) / ranking.Ill) + (ofWell / (ranking.Well - 1) / ranking.Well));
        return se < 1e-15 ? 0 : se;
    }

    private sealed record Score(string Name, Direction Direction, Ranking Ranking);
}
