namespace PdSim.Statistics.Diagnosis;

/// <summary>
/// The ill and the well at each distinct score, highest first. One sort gives the curve, its area and DeLong's
/// placements.
/// </summary>
internal sealed class Ranking
{
    private readonly int[] placeOf;

    // At each score, the share of the well that lie below it, and of the ill that lie above it. Ties count half.
    private readonly double[] wellBelow;
    private readonly double[] illAbove;

    /// <param name="scores">Each row's score, where higher means disease.</param>
    /// <param name="ill">The ill people of each row.</param>
    /// <param name="well">Its well people.</param>
    public Ranking(double[] scores, double[] ill, double[] well)
    {
        double[] sorted = [.. scores];
        int[] order = [.. Enumerable.Range(0, scores.Length)];
        Array.Sort(sorted, order);
        placeOf = new int[scores.Length];
        Steps = new(scores.Length);
        for (var index = order.Length - 1; index >= 0; index--)
        {
            if (Steps.Count == 0 || sorted[index] != Steps[^1].Score)
            {
                Steps.Add((sorted[index], 0, 0));
            }

            var row = order[index];
            Ill = Ill + ill[row];
            Well = Well + well[row];
            (Steps[^1], placeOf[row]) = ((sorted[index], Ill, Well), Steps.Count - 1);
        }

        wellBelow = new double[Steps.Count];
        illAbove = new double[Steps.Count];
        var illBefore = 0.0;
        var wellBefore = 0.0;
        var pairsInOrder = 0.0;
        foreach (var (place, step) in Steps.Index())
        {
            var below = Well - ((wellBefore + step.Well) / 2);
            wellBelow[place] = below / Well;
            illAbove[place] = (illBefore + step.Ill) / 2 / Ill;
            pairsInOrder += (step.Ill - illBefore) * below;
            illBefore = step.Ill;
            wellBefore = step.Well;
        }

        Auc = pairsInOrder / (Ill * Well);
    }

    /// <summary>Each score, with the people at or above it.</summary>
    public List<(double Score, double Ill, double Well)> Steps { get; }

    public double Ill { get; }

    public double Well { get; }

    public double Auc { get; }

    /// <summary>How far the placement of this row's person lies from the area, which is the placements' mean.</summary>
    public double Deviation(int row, bool isIll) => (isIll ? wellBelow : illAbove)[placeOf[row]] - Auc;
}
