using ClosedXML.Excel;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Reports.Writers;

namespace PdSim.Reports.Export;

/// <summary>How many people enter one scenario, and in which states: a grid for each sex, for the baseline and for entrants.</summary>
internal sealed class EntrySheet
{
    private const int RowsBetween = 4;

    private readonly Workings workings;
    private readonly ScenarioSettings scenario;
    private readonly IXLWorksheet sheet;
    private readonly Dictionary<(Sex, Arrivals, int State), Formula> cells = [];

    public EntrySheet(Workings workings, ScenarioSettings scenario, Plan[] plans)
    {
        var name = scenario.Variant.Scenario!.Name;
        (this.workings, this.scenario, sheet) = (workings, scenario, workings.Book.AddSheet($"Entry {name}", $"Who enters: {name}"));
        var lastRow = 1;
        foreach (var intake in scenario.Arrivals.GroupBy(people => people.Cycle > 0))
        {
            var (rows, weights) = (intake.ToList(), new List<(Grid Grid, Formula Cycle, Formula Weight)>());
            var parts = plans.Select(plan =>
            {
                sheet.Cell(lastRow + 2, 1).SetText($"{(intake.Key ? "Entrants" : "Baseline")}, {Population.NameOf(plan.Sex)}").Style.Font.Bold = true;
                var grid = new Grid(workings.Book, sheet, lastRow + RowsBetween, rows.Count);
                lastRow = grid.LastRow;
                Fill(grid, plan, rows, weights);
                return grid;
            }).ToList();
            parts.ForEach(grid => grid.Write());

            // A total scales by the weights of every row and sex, which are all there only now.
            weights.ForEach(sex => sex.Grid.Write());
        }
    }

    /// <summary>Those of them who start in a state.</summary>
    public Formula People(Sex sex, Arrivals people, int state) => cells.GetValueOrDefault((sex, people, state), Formula.Zero);

    /// <param name="weights">Takes this grid's people, and holds every sex's by the time it is written, since a total scales them together.</param>
    private void Fill(Grid grid, Plan plan, List<Arrivals> rows, List<(Grid Grid, Formula Cycle, Formula Weight)> weights)
    {
        var (model, entry) = (scenario.Model, plan.EntryAt(rows[0].Cycle));
        var cycle = grid.Add(Band.Who, "cycle", row => Formula.Of(rows[row].Cycle));
        var who = new Who(
            cycle,
            grid.Add(Band.Who, "year", scenario.Year(cycle)),
            grid.Add(Band.Who, "age", row => scenario.AgeOnEntry(rows[row])),
            [.. model.Traits.Select((trait, bit) => grid.Add(Band.Who, trait.Name, row => Formula.Of((rows[row].Profile >> bit) & 1)))]);
        var passage = new PassageColumns(model, entry.Passage);
        (int, string)[] wanted =
        [
            (entry.People, "people of this age"),
            (entry.Total, "total of all ages and sexes"),
            .. entry.Prevalences.Zip(model.Traits, (node, trait) => (node, $"prevalence of {trait.Name}")),
            (entry.ProfileShare, "share with these traits"),
            .. passage.Chances,
        ];
        var values = new GraphColumns(workings, scenario, plan.Sex, grid, entry.Schedule.Graph, who, wanted);
        var people = grid.Add(Band.Flows, entry.Total < 0 ? "people" : "weight", Formula.Weigh(values[entry.People], values[entry.ProfileShare]));
        if (entry.Total >= 0)
        {
            weights.Add((grid, cycle, people));
            var sum = grid.Add(Band.Flows, "all weights of this cycle", _ => weights.Aggregate(Formula.Zero, (all, sex) => all + Formula.Call("SUMIF", sex.Grid.RangeOf(sex.Cycle), cycle, sex.Grid.RangeOf(sex.Weight))));
            people = grid.Add(Band.Flows, "people", Formula.If(people, people / sum * values[entry.Total], Formula.Zero));
        }

        passage.Spread(grid, values, new() { [0] = people });
        var starts = passage.Ended.GroupBy(ended => ended.Ending.Last, ended => ended.People)
            .ToDictionary(state => state.Key, state => grid.AddSum(Band.End, GraphColumns.Describe(plan.States[state.Key].State, model), state));
        grid.Close();
        grid.CheckPeople(Band.Flows, Band.End);
        foreach (var (row, arrivals) in rows.Index())
        {
            foreach (var (state, column) in starts)
            {
                cells[(plan.Sex, arrivals, state)] = grid.CellOf(column, row);
            }
        }
    }
}
