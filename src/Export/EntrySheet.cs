using ClosedXML.Excel;
using PdSim.Engine.Markov.Compiling;
using PdSim.Modeling.Parts;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <summary>
/// How many people enter one scenario, and in which states: a grid for each sex, for the baseline and for entrants.
/// </summary>
internal sealed class EntrySheet
{
    private const int RowsBetween = 4;

    private readonly SharedCells workings;
    private readonly ScenarioSettings scenario;
    private readonly IXLWorksheet sheet;
    private readonly Dictionary<(Sex, Arrivals, int State), SheetFormula> cells = [];

    public EntrySheet(SharedCells workings, ScenarioSettings scenario, CompiledModel[] bySex)
    {
        var name = scenario.Resolved.Scenario!.Name;
        this.workings = workings;
        this.scenario = scenario;
        sheet = workings.Book.AddSheet($"Entry {name}", $"Who enters: {name}");
        var lastRow = 1;
        foreach (var intake in scenario.Arrivals.GroupBy(people => people.Cycle > 0))
        {
            var rows = intake.ToList();
            var weights = new List<(FormulaGrid Grid, SheetFormula Cycle, SheetFormula Weight)>();
            var parts = bySex
                .Select(compiled =>
                {
                    sheet
                        .Cell(lastRow + 2, 1)
                        .SetText($"{(intake.Key ? "Entrants" : "Baseline")}, {Population.NameOf(compiled.Sex)}")
                        .Style.Font.Bold = true;
                    var grid = new FormulaGrid(workings.Book, sheet, lastRow + RowsBetween, rows.Count);
                    lastRow = grid.LastRow;
                    Fill(grid, compiled, rows, weights);
                    return grid;
                })
                .ToList();
            parts.ForEach(grid => grid.Write());

            // Scaling to a total needs the weights of every row and sex, so it is written last.
            weights.ForEach(sex => sex.Grid.Write());
        }
    }

    /// <summary>Those of them who start in a state.</summary>
    public SheetFormula People(Sex sex, Arrivals people, int state) =>
        cells.GetValueOrDefault((sex, people, state), SheetFormula.Zero);

    /// <param name="weights">
    /// Takes this grid's people, and holds every sex's by the time it is written, since a total scales them together.
    /// </param>
    private void Fill(
        FormulaGrid grid,
        CompiledModel compiled,
        List<Arrivals> rows,
        List<(FormulaGrid Grid, SheetFormula Cycle, SheetFormula Weight)> weights
    )
    {
        var model = scenario.Model;
        var entry = compiled.EntryAt(rows[0].Cycle);
        var cycle = grid.Add(GridSection.Who, "cycle", row => SheetFormula.Of(rows[row].Cycle));
        var who = new PersonFormulas(
            cycle,
            grid.Add(GridSection.Who, "year", scenario.Year(cycle)),
            grid.Add(GridSection.Who, "age", row => scenario.AgeOnEntry(rows[row])),
            [
                .. model.Traits.Select(
                    (trait, bit) =>
                        grid.Add(GridSection.Who, trait.Name, row => SheetFormula.Of((rows[row].Profile >> bit) & 1))
                ),
            ]
        );
        var cycleGraph = new CycleGraphColumns(model, entry.CycleGraph);
        (int, string)[] wanted =
        [
            (entry.People, "people of this age"),
            (entry.Total, "total of all ages and sexes"),
            .. entry.Prevalences.Zip(model.Traits, (node, trait) => (node, $"prevalence of {trait.Name}")),
            (entry.ProfileShare, "share with these traits"),
            .. cycleGraph.Chances,
        ];
        var values = new GraphColumns(workings, scenario, compiled.Sex, grid, entry.Schedule.Graph, who, wanted);
        var people = grid.Add(
            GridSection.Flows,
            entry.Total < 0 ? "people" : "weight",
            SheetFormula.Weigh(values[entry.People], values[entry.ProfileShare])
        );
        if (entry.Total >= 0)
        {
            weights.Add((grid, cycle, people));
            var sum = grid.Add(GridSection.Flows, "all weights of this cycle", _ =>
                weights.Aggregate(SheetFormula.Zero, (all, sex) =>
                    all + SheetFormula.Call("SUMIF", sex.Grid.RangeOf(sex.Cycle), cycle, sex.Grid.RangeOf(sex.Weight))
                )
            );
            people = grid.Add(
                GridSection.Flows,
                "people",
                SheetFormula.If(people, people / sum * values[entry.Total], SheetFormula.Zero)
            );
        }

        cycleGraph.Propagate(grid, values, new() { [0] = people });
        var starts = cycleGraph
            .Ended.GroupBy(ended => ended.Ending.Last, ended => ended.People)
            .ToDictionary(
                state => state.Key,
                state =>
                    grid.AddSum(GridSection.End, GraphColumns.Describe(compiled.States[state.Key].State, model), state)
            );
        grid.Close();
        grid.CheckPeople(GridSection.Flows, GridSection.End);
        foreach (var (row, arrivals) in rows.Index())
        {
            foreach (var (state, column) in starts)
            {
                cells[(compiled.Sex, arrivals, state)] = grid.CellOf(column, row);
            }
        }
    }
}
