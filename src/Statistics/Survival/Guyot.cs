namespace PdSim.Statistics.Survival;

internal readonly record struct NumberAtRisk(double Time, int People);

internal readonly record struct RebuiltRow(double Time, bool HasEvent);

/// <summary>
/// The method of Guyot and others (2012). Between two published numbers at risk, censoring is spread evenly, and is
/// as much as leaves the later number once the curve's steps have been turned into events.
/// </summary>
/// <param name="points">At rising times after 0.</param>
/// <param name="atRisk">From time 0.</param>
internal sealed class Guyot(List<CurvePoint> points, List<NumberAtRisk> atRisk)
{
    private const int MostCountsCompared = 10;

    // Above 1, censoring comes earlier within each interval, so that the same steps hold fewer events.
    private static readonly double[] Skews = [1, 1.2, 1 / 1.2, 1.5, 1 / 1.5, 2, 0.5, 3, 1 / 3.0];

    private readonly double end = Math.Max(points[^1].Time, atRisk.Last(count => count.People > 0).Time);

    /// <param name="events">The published total, if there is one.</param>
    public List<RebuiltRow> Rebuild(int? events) =>
        events is null
            ? Rebuild(null, 1)
            : Skews.Select(skew => Rebuild(events, skew)).MinBy(rows => Math.Abs(EventsIn(rows) - events.Value))!;

    private static int EventsIn(List<RebuiltRow> rows) => rows.Count(row => row.HasEvent);

    // The largest count up to a limit that passes a test which the smaller counts pass; 0 if none does.
    private static int Largest(int limit, Func<int, bool> passes)
    {
        var low = 0;
        while (low < limit)
        {
            var middle = (low + limit + 1) / 2;
            (low, limit) = passes(middle) ? (middle, limit) : (low, middle - 1);
        }

        return low;
    }

    // Censoring one more can spare one event, so several counts may leave the same number. The closest curve wins.
    private static int CensoredToLeave(int people, Period period, Survivors start)
    {
        var most = Largest(start.People, count => period.Follow(start, count, []).People >= people);
        return Enumerable
            .Range(0, Math.Min(most + 1, MostCountsCompared))
            .Select(fewer => (Count: most - fewer, Left: period.Follow(start, most - fewer, [])))
            .MinBy(tried => (tried.Left.People < people, Math.Abs(tried.Left.People - people), tried.Left.SquaredError))
            .Count;
    }

    private List<RebuiltRow> Rebuild(int? events, double skew)
    {
        var rows = new List<RebuiltRow>();
        var counts = atRisk.FindAll(count => count.Time <= end);
        var state = new Survivors(counts[0].People, 1);
        foreach (var (from, to) in counts.Zip(counts.Skip(1)))
        {
            var span = new Period(
                from.Time,
                to.Time,
                points.FindAll(at => at.Time >= from.Time && at.Time < to.Time),
                skew
            );
            state = span.Follow(state, CensoredToLeave(to.People, span, state), rows, to.People);

            // Rounding can leave one too many, who is censored after the interval's last event.
            var spare = Math.Max(0, state.People - to.People);
            var lastSeen = span.Points.Count > 0 ? span.Points[^1].Time : from.Time;
            rows.AddRange(Enumerable.Repeat(new RebuiltRow((lastSeen + to.Time) / 2, false), spare));
            state = state with { People = state.People - spare };
        }

        var start = counts[^1].Time;
        var tail = new Period(start, end, points.FindAll(point => point.Time >= start), skew);
        var soFar = EventsIn(rows);
        int Shortfall(int censored)
        {
            var added = new List<RebuiltRow>();
            tail.Follow(state, censored, added);
            return events!.Value - soFar - EventsIn(added);
        }

        var atEarlierRate = start > 0 ? (int)Math.Min(state.People, (rows.Count - soFar) * (end - start) / start) : 0;

        // The curve goes on to its end, so someone must be left to be seen there.
        var last = Largest(atEarlierRate, count => tail.Follow(state, count, []).People > 0);
        if (events is not null && Shortfall(last) != 0)
        {
            var enough = Largest(state.People - 1, count => Shortfall(count) <= 0);
            last = enough + 1 < state.People && Shortfall(enough + 1) < -Shortfall(enough) ? enough + 1 : enough;
        }

        state = tail.Follow(state, last, rows);
        rows.AddRange(Enumerable.Repeat(new RebuiltRow(end, false), Math.Max(0, state.People)));
        return rows;
    }

    /// <param name="Survival">The Kaplan-Meier estimate from the rows so far.</param>
    private readonly record struct Survivors(int People, double Survival, double SquaredError = 0);

    private sealed record Period(double From, double To, List<CurvePoint> Points, double Skew)
    {
        /// <summary>Adds the period's rows, with this many censored, and gives who is left.</summary>
        /// <param name="fewest">A published count, which is surer than a point. Events that break it must wait.</param>
        public Survivors Follow(Survivors start, int censored, List<RebuiltRow> rows, int fewest = 0)
        {
            var (people, survival, error) = start;
            var next = 1;
            double NextCensoring() => double.Lerp(From, To, Math.Pow(next / (censored + 1.0), Skew));
            void CensorBefore(double time)
            {
                for (; next <= censored && NextCensoring() < time; next++, people--)
                {
                    if (people > 0)
                    {
                        rows.Add(new(NextCensoring(), false));
                    }
                }
            }

            foreach (var point in Points)
            {
                CensorBefore(point.Time);
                var events =
                    people > 0 && survival > 0 ? (int)Math.Round(people * (1 - (point.Survival / survival))) : 0;
                events = Math.Min(events, people - fewest);
                if (events > 0)
                {
                    rows.AddRange(Enumerable.Repeat(new RebuiltRow(point.Time, true), events));
                    survival *= 1 - ((double)events / people);
                    people -= events;
                }

                error += (survival - point.Survival) * (survival - point.Survival);
            }

            // More censoring than there are people leaves a count below 0, which tells a search that it went too far.
            CensorBefore(double.PositiveInfinity);
            return new(people, survival, error);
        }
    }
}
