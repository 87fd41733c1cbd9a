namespace PdSim.Bench;

internal sealed record TimingRange(double Median, double Least, double Most)
{
    public override string ToString() => $"{Short(Median)} ({Short(Least)} to {Short(Most)})";

    private static string Short(double value) =>
        value.ToString(
            value < 10 ? "0.00"
            : value < 100 ? "0.0"
            : "N0"
        );
}

/// <summary>
/// Times several things and the baseline in turn, again and again. A shared machine's speed drifts, so a ratio is taken
/// within each round.
/// </summary>
internal sealed class Rounds(List<(double[] Seconds, double Baseline)> rounds)
{
    private const int Count = 5;

    public static Rounds Of(BenchRig rig, IEnumerable<Func<double>> timings) => Of(rig.TimeBaseline, timings);

    public static Rounds Of(Func<double> timeBaseline, IEnumerable<Func<double>> timings)
    {
        var rounds = new List<(double[], double)>();
        var before = timeBaseline();
        while (rounds.Count < Count)
        {
            double[] seconds = [.. timings.Select(time => time())];
            var after = timeBaseline();
            rounds.Add((seconds, (before + after) / 2));
            before = after;
        }

        return new Rounds(rounds);
    }

    /// <param name="figure">From one round's times and its B.</param>
    public TimingRange Each(Func<double[], double, double> figure)
    {
        double[] sorted = [.. rounds.Select(round => figure(round.Seconds, round.Baseline)).Order()];
        return new TimingRange(sorted[Count / 2], sorted[0], sorted[^1]);
    }

    public TimingRange Seconds(int row) => Each((seconds, _) => seconds[row]);

    public void Print(string what, IEnumerable<string> names, string more, Func<int, string> moreOf)
    {
        Console.WriteLine(
            $"B is {Each((_, baseline) => baseline)} s.\n\n| {what} | Seconds | Against B | {more} |\n|---|---|---|---|"
        );
        foreach (var (row, name) in names.Index())
        {
            var share = Each((seconds, baseline) => seconds[row] / baseline);
            var against =
                share.Median < 0.4 ? $"B / {Each((seconds, baseline) => baseline / seconds[row])}" : $"B × {share}";
            Console.WriteLine($"| {name} | {Seconds(row).Median:G3} | {against} | {moreOf(row)} |");
        }
    }
}
