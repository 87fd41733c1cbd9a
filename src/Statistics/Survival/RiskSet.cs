namespace PdSim.Statistics.Survival;

/// <summary>Counts the people of a group who are at risk at any time.</summary>
/// <param name="subjects">In order of time.</param>
internal sealed class RiskSet(Subject[] subjects)
{
    private readonly double[] exits = [.. subjects.Select(subject => subject.Time)];
    private readonly double[] lateEntries =
    [
        .. subjects.Select(subject => subject.Entry).Where(entry => entry > 0).Order(),
    ];

    public Subject[] Subjects => subjects;

    public int At(double time) => NotBefore(exits, time) - NotBefore(lateEntries, time);

    /// <summary>Each time at which there are events, in order, and how many.</summary>
    public IEnumerable<KeyValuePair<double, int>> EventTimes() =>
        subjects.Where(subject => subject.HasEvent).CountBy(subject => subject.Time);

    private static int NotBefore(double[] sorted, double time)
    {
        var low = 0;
        var high = sorted.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = sorted[middle] < time ? (middle + 1, high) : (low, middle);
        }

        return sorted.Length - low;
    }
}
