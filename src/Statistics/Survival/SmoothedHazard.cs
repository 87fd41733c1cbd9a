namespace PdSim.Statistics.Survival;

/// <summary>The hazard with no model: events over time at risk, both weighted by an Epanechnikov kernel.</summary>
internal static class SmoothedHazard
{
    private const int Bins = 100;
    private const int FewestAtRisk = 10;
    private const int EventsInWindow = 25;

    public static TimeSeries Of(RiskSet people)
    {
        var subjects = people.Subjects;
        var start = subjects.Min(subject => subject.Entry);
        var end = subjects[subjects.Length > 2 * FewestAtRisk ? ^FewestAtRisk : ^1].Time;
        var width = (end - start) / Bins;
        if (!(width > 0))
        {
            return new([], []);
        }

        var events = new double[Bins];
        foreach (var subject in subjects.Where(subject => subject.HasEvent && subject.Time <= end))
        {
            events[Math.Min(Bins - 1, (int)((subject.Time - start) / width))]++;
        }

        double[] middles = [.. Enumerable.Range(0, Bins).Select(bin => start + ((bin + 0.5) * width))];
        var timeAtRisk = Array.ConvertAll(middles, time => people.At(time) * width);
        var narrowest = Math.Max(2, 0.5 * Bins * Math.Pow(Math.Max(1, events.Sum()), -0.2));
        var enough = Math.Min(EventsInWindow, events.Sum() / 4);
        double? At(int bin)
        {
            // The window widens where events are scarce.
            var reach = narrowest;
            while (reach < Bins && Near(events, bin, reach) < enough)
            {
                reach *= 1.02;
            }

            return Interval.Finite(Near(events, bin, reach) / Near(timeAtRisk, bin, reach));
        }

        return new(middles, [.. Enumerable.Range(0, Bins).Select(At)]);
    }

    private static double Near(double[] values, int centre, double reach)
    {
        var sum = 0.0;
        for (var bin = 0; bin < values.Length; bin++)
        {
            var distance = (bin - centre) / reach;
            sum += values[bin] * Math.Max(0, 1 - (distance * distance));
        }

        return sum;
    }
}
