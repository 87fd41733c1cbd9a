using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Curves;

/// <summary>A Kaplan-Meier curve as two tables, one the inverse of the other. Times are in years.</summary>
/// <param name="Hazards">The cumulative hazard at a time.</param>
/// <param name="Times">
/// The first time at which the cumulative hazard reaches a value; infinite if it never does.
/// </param>
/// <param name="LastTime">The last that is listed, in the curve's own unit.</param>
internal sealed record KaplanMeierSteps(TableColumn Hazards, TableColumn Times, double LastTime)
{
    private const string Time = "time";
    private const string Survival = "survival";

    public static string[] Headers => [Time, Survival];

    public static KaplanMeierSteps Read(
        string curve,
        Table table,
        double unit,
        SourceLocation location,
        Diagnostics diagnostics
    )
    {
        var steps = ReadSteps(table);
        if (steps[0].Survival < 1)
        {
            diagnostics.Warnings.Add(
                $"{location}: the curve \"{curve}\" starts at {steps[0].Survival:G6}, below 1. Moves follow "
                    + "its hazard from time 0 on, so that first drop moves nobody. To count it, give it a time "
                    + "above 0."
            );
        }

        var drops = steps.Where((step, index) => index == 0 || step.Survival < steps[index - 1].Survival).ToList();
        double[] times = [.. drops.Select(step => step.Time * unit)];
        double[] hazards = [.. drops.Select(step => 0 - Math.Log(step.Survival))];
        double[] reached = [double.MinValue, .. hazards.Where(double.IsFinite)];
        double[] reachedAt = [.. times.Append(double.PositiveInfinity).Take(reached.Length)];
        return new KaplanMeierSteps(
            Column(curve, location, "years", times, "cumulative_hazard", hazards),
            Column($"{curve}, inverted", location, "cumulative_hazard", reached, "years", reachedAt),
            steps[^1].Time
        );
    }

    private static List<(double Time, double Survival)> ReadSteps(Table table)
    {
        int Find(string header) =>
            table.FindColumn(header) is var column and >= 0
                ? column
                : throw new SourceLocation(table.Name, table.HeaderLine).Error(
                    $"there is no column \"{header}\"{Spelling.Hint(header, table.Headers)}",
                    "A Kaplan-Meier curve has the columns time and survival."
                );
        double Number(int row, int column) =>
            table.TryNumber(row, column, out var value)
                ? value
                : throw table.Fault(row, column, $"\"{table.Cell(row, column)}\" is not a number");

        var timeColumn = Find(Time);
        var survivalColumn = Find(Survival);
        if (table.RowCount == 0)
        {
            throw new SourceLocation(table.Name, table.HeaderLine).Error("this curve has a header but no rows");
        }

        List<(double Time, double Survival)> steps = [(0, 1)];
        for (var row = 0; row < table.RowCount; row++)
        {
            var time = Number(row, timeColumn);
            var survival = Number(row, survivalColumn);
            if (time < steps[^1].Time)
            {
                throw table.Fault(
                    row,
                    timeColumn,
                    $"times must rise from 0, and {time:G10} follows {steps[^1].Time:G10}"
                );
            }
            if (survival is < 0 or > 1)
            {
                throw table.Fault(
                    row,
                    survivalColumn,
                    $"survival must lie between 0 and 1, and it is {survival:G10}; write a percentage as 0.95 or 95%"
                );
            }
            if (survival > steps[^1].Survival)
            {
                throw table.Fault(
                    row,
                    survivalColumn,
                    $"survival cannot rise, and {survival:G10} follows {steps[^1].Survival:G10}"
                );
            }

            // A plotted step lists its time twice: before the drop, and after it.
            if (time == steps[^1].Time)
            {
                steps.RemoveAt(steps.Count - 1);
            }
            steps.Add((time, survival));
        }

        return steps;
    }

    private static TableColumn Column(
        string name,
        SourceLocation location,
        string key,
        double[] starts,
        string column,
        double[] values
    )
    {
        NumberKey[] keys = [new(new Name(location, key), KeyRule.HoldLast)];
        KeyBand[] bands =
        [
            .. starts.Select(
                (start, row) => new KeyBand(start, row + 1 < starts.Length ? starts[row + 1] : double.PositiveInfinity)
            ),
        ];
        var rows = RowIndex.Build(
            [.. Enumerable.Range(0, starts.Length)],
            keys,
            [bands],
            (_, _) => location.Error("two steps of this curve are too close to tell apart"),
            _ => { }
        );
        var summary = new TableSummary
        {
            Name = name,
            Keys = [key],
            Columns = [column],
            Rows = starts.Length,
        };
        var table = new LookupTable(
            name,
            location,
            [],
            keys,
            new Dictionary<string, RowIndex> { [""] = rows },
            summary
        );
        return new TableColumn(table, values, new Dictionary<int, Expression>());
    }
}
