using System.Text.Json.Serialization;
using PdSim.Documents;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Survival;

/// <summary>A row for each person, rebuilt from a published Kaplan-Meier figure.</summary>
/// <param name="LargestGap">The furthest that the rows' own curve lies from a point, once mended.</param>
internal sealed record Reconstruction(
    int People,
    int Events,
    double LargestGap,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings,
    [property: JsonIgnore] TidyTable Rows
)
{
    private const string Time = "time";
    private const string AtRisk = "at_risk";
    private const int MostPeople = 1_000_000;
    private const double DoubtfulGap = 0.02;

    /// <param name="curve">With columns time and survival.</param>
    /// <param name="atRisk">With columns time and at_risk.</param>
    /// <param name="events">The published total, if there is one.</param>
    public static Reconstruction Of(DataFile curve, DataFile atRisk, int? events)
    {
        List<string> notes = [];
        List<string> warnings = [];
        var points = DigitisedCurve.Read(curve, notes, warnings);
        var counts = ReadNumbersAtRisk(atRisk, notes, warnings);
        if (events < 0 || events > counts[0].People)
        {
            throw new InputException(
                $"--events is {events:N0}, but there are {counts[0].People:N0} people at risk at time 0"
            );
        }

        var rows = new Guyot(points, counts)
            .Rebuild(events)
            .OrderBy(row => row.Time)
            .ThenBy(row => !row.HasEvent)
            .ToList();
        var people = new RiskSet([.. rows.Select((row, index) => new Subject(index, 0, 0, row.Time, row.HasEvent))]);
        var found = rows.Count(row => row.HasEvent);
        var gap = LargestGapBetween(points, KaplanMeier.Steps(people));
        if (gap > DoubtfulGap)
        {
            warnings.Add(
                $"The rebuilt curve is up to {gap:0.000} from the points. "
                    + "Check that they and the numbers at risk are of one arm, with one unit of time."
            );
        }

        if (events is not null && found != events)
        {
            warnings.Add($"The curve and the numbers at risk allow {found:N0} events at the nearest, not {events:N0}.");
        }

        if (events is null && !counts.Skip(1).Any(count => count.People > 0 || count.Time <= points[^1].Time))
        {
            warnings.Add(
                "With no later number at risk and no --events, nobody is taken to be censored before the curve's end, "
                    + "which overstates the events."
            );
        }

        warnings.AddRange(Disagreements(counts, points[^1].Time));
        var table = new TidyTable(
            "rows",
            [Time, "event"],
            rows.Select(object?[] (row) => [row.Time, row.HasEvent ? 1 : 0])
        );
        return new(rows.Count, found, gap, notes, warnings, table);
    }

    private static IEnumerable<string> Disagreements(List<NumberAtRisk> counts, double lastPoint)
    {
        if (counts.FindLast(count => count.People > 0).Time is var last && last > lastPoint)
        {
            yield return $"The curve's last point is at {lastPoint}, but people are at risk at {last}. "
                + "It is taken to be level until then; check that both files have one unit of time.";
        }
        else if (counts.Count > 1 && counts[^1].Time * 5 < lastPoint)
        {
            yield return $"The numbers at risk end at {counts[^1].Time}, and the curve at {lastPoint}. "
                + "Check that both files have one unit of time.";
        }
    }

    private static double LargestGapBetween(List<CurvePoint> points, List<KaplanMeierStep> steps)
    {
        var survivalAt = steps.ToDictionary(step => step.Time, step => step.Survival);
        var survival = 1.0;
        var largest = 0.0;
        foreach (var point in points)
        {
            survival = survivalAt.GetValueOrDefault(point.Time, survival);
            largest = Math.Max(largest, Math.Abs(survival - point.Survival));
        }

        return largest;
    }

    private static List<NumberAtRisk> ReadNumbersAtRisk(DataFile file, List<string> notes, List<string> warnings)
    {
        var data = Dataset.Read(file, [Time, AtRisk]);
        var times = data.Numbers(Time);
        var people = data.Numbers(AtRisk);
        if (times[0] != 0)
        {
            throw data.CellFault(0, Time, "is the first time, which must be 0, to give the number who started");
        }

        if (people[0] is < 1 or > MostPeople)
        {
            throw data.CellFault(0, AtRisk, $"is the number who started, which must be from 1 to {MostPeople:N0}");
        }

        for (var row = 0; row < data.Rows; row++)
        {
            if (people[row] < 0 || !double.IsInteger(people[row]))
            {
                throw data.CellFault(row, AtRisk, "is not a count of people");
            }

            if (row > 0 && times[row] <= times[row - 1])
            {
                throw data.CellFault(row, Time, "is not after the time above it; list one arm's times in rising order");
            }

            if (row > 0 && people[row] > people[row - 1])
            {
                throw data.CellFault(row, AtRisk, "is more than the number above it, and numbers at risk cannot rise");
            }
        }

        notes.AddRange(data.Notes.Select(note => $"{file.Name}: {note}"));
        warnings.AddRange(data.Warnings);
        return [.. times.Zip(people, (time, count) => new NumberAtRisk(time, (int)count))];
    }
}
