using PdSim.Engine.Markov.Compiling;
using PdSim.Modeling;
using PdSim.Modeling.Parts;

namespace PdSim.Export;

/// <summary>One scenario's trace for one sex: a row for each cycle of each group that enters.</summary>
internal sealed class TraceSheet
{
    private const int HeaderRow = 3;

    private readonly ScenarioSettings scenario;
    private readonly CompiledModel compiled;
    private readonly FormulaGrid grid;
    private readonly List<(Arrivals People, int Cycle)> rows;
    private readonly CycleGraphColumns cycleGraph;
    private readonly GraphColumns values;
    private readonly PersonFormulas who;
    private readonly SheetFormula entryCycle;
    private readonly SheetFormula[] started;
    private readonly SheetFormula[] ended;
    private readonly Dictionary<string, SheetFormula> measures = [];
    private readonly Dictionary<(bool IsCost, TraceMoment), SheetFormula> discounts = [];

    public TraceSheet(SharedCells workings, ScenarioSettings scenario, CompiledModel compiled, EntrySheet entry)
    {
        this.scenario = scenario;
        this.compiled = compiled;
        cycleGraph = new CycleGraphColumns(scenario.Model, compiled.Cycle);
        var name = scenario.Resolved.Scenario!.Name;
        var sex = Population.NameOf(compiled.Sex);
        var sheet = workings.Book.AddSheet(
            Model.Population.Sexes.Count > 1 ? $"Trace {sex} {name}" : $"Trace {name}",
            $"Trace: {name}, {sex}"
        );
        rows =
        [
            .. from people in scenario.Arrivals
            from cycle in Enumerable.Range(1, scenario.Cycles)
            where cycle >= people.Cycle
            select (people, cycle),
        ];
        grid = new FormulaGrid(workings.Book, sheet, HeaderRow, rows.Count);
        (who, entryCycle) = AddWho();
        values = AddValues(workings);

        ended = new SheetFormula[compiled.States.Length];
        started =
        [
            .. States.Select(state =>
                grid.Add(GridSection.Start, NameOf(state), row =>
                    IsFirst(row) ? entry.People(compiled.Sex, rows[row].People, state) : grid.Above(ended[state], row)
                )
            ),
        ];
        cycleGraph.Propagate(
            grid,
            values,
            States.ToDictionary(state => compiled.Cycle.Starts[state], state => started[state])
        );
        var terminals = cycleGraph.Ended.ToLookup(end => end.Ending.Last, end => end.People);
        foreach (var state in States)
        {
            ended[state] = grid.AddSum(GridSection.End, NameOf(state), terminals[state]);
        }

        var years = AddYears();
        AddAmounts(years);
        AddCounts(years);
        grid.Close();
        grid.CheckPeople(GridSection.Flows, GridSection.Time);
        grid.CheckConservation();
        grid.Write();
        sheet.SheetView.Freeze(HeaderRow, 1);
    }

    /// <summary>When in a cycle an amount is discounted.</summary>
    private enum TraceMoment
    {
        Start,
        Middle,
        End,
    }

    public IEnumerable<string> Measures => measures.Keys;

    private Model Model => scenario.Model;

    private IEnumerable<int> States => Enumerable.Range(0, compiled.States.Length);

    private TraceMoment Late =>
        Model.Time.DiscountAt switch
        {
            DiscountPoint.Start => TraceMoment.Start,
            DiscountPoint.Middle => TraceMoment.Middle,
            _ => TraceMoment.End,
        };

    private TraceMoment Early => Model.Time.DiscountAt == DiscountPoint.Boundaries ? TraceMoment.Start : Late;

    public SheetFormula Total(string measure) => SheetFormula.Call("SUM", grid.RangeOf(measures[measure]));

    /// <summary>Says where a curve first has no cumulative hazard in a spreadsheet; null if none fails.</summary>
    public InputException? FailedCurve() =>
        (
            from row in rows.Index()
            from hazard in values.CumulativeHazards
            where grid.IsError(hazard.Column, row.Index)
            select hazard.Curve.Location.Error(
                $"this model cannot be exported: a spreadsheet cannot work out the curve \"{hazard.Curve.Text}\" "
                    + $"in cycle {row.Item.Cycle} of scenario \"{scenario.Resolved.Scenario!.Name}\"",
                "A spreadsheet has no infinity, which a curve reaches far into its tail, or if it divides by zero. "
                    + "Shorten the horizon, or check the curve's parameters."
            )
        ).FirstOrDefault();

    private string NameOf(int state) => GraphColumns.Describe(compiled.States[state].State, Model);

    private bool IsFirst(int row) => rows[row].Cycle == Math.Max(rows[row].People.Cycle, 1);

    private (PersonFormulas, SheetFormula EntryCycle) AddWho()
    {
        var cycle = grid.Add(GridSection.Who, "cycle", row => SheetFormula.Of(rows[row].Cycle));
        var entered = Model.Population.Entrants is null
            ? SheetFormula.Zero
            : grid.Add(GridSection.Who, "cycle of entry", row => SheetFormula.Of(rows[row].People.Cycle));
        var ageOnEntry = grid.Add(GridSection.Who, "age on entry", row => scenario.AgeOnEntry(rows[row].People));
        SheetFormula[] traits =
        [
            .. Model.Traits.Select(
                (trait, bit) =>
                    grid.Add(GridSection.Who, trait.Name, row => SheetFormula.Of((rows[row].People.Profile >> bit) & 1))
            ),
        ];
        return (
            new PersonFormulas(
                cycle,
                grid.Add(GridSection.Who, "year", scenario.Year(cycle)),
                grid.Add(GridSection.Who, "age", scenario.Age(ageOnEntry, entered, cycle)),
                traits
            ),
            entered
        );
    }

    private GraphColumns AddValues(SharedCells workings)
    {
        var graph = compiled.Schedule.Graph;
        List<(int Node, string Label)> hazards =
        [
            .. graph.CarriedOn.Zip(Model.Moves, (node, move) => (node, $"cumulative hazard of {move.Name}")),
        ];
        var reached = new SheetFormula[hazards.Count];
        SheetFormula[] carried =
        [
            .. hazards.Select(
                (hazard, entry) =>
                    grid.Add(GridSection.Values, $"{hazard.Label} so far", row =>
                        IsFirst(row) ? SheetFormula.Zero : grid.Above(reached[entry], row)
                    )
            ),
        ];

        var columns = new GraphColumns(
            workings,
            scenario,
            compiled.Sex,
            grid,
            graph,
            who with
            {
                Carried = carried,
            },
            [.. hazards, .. cycleGraph.Chances, .. Amounts()]
        );
        foreach (var (entry, hazard) in hazards.Index())
        {
            reached[entry] = grid.Add(GridSection.Values, $"{hazard.Label} carried on", columns[hazard.Node]);
        }

        return columns;
    }

    private IEnumerable<(int Node, string Label)> Amounts()
    {
        IEnumerable<(int, string)> Labelled(RewardNode[] amounts, string when) =>
            amounts.Select(amount => (amount.Node, $"{Model.Categories[amount.Index].Measure} {when}"));

        return
        [
            .. compiled.Cycle.Edges.Select(edge => (edge.Weight, $"counting of {cycleGraph.NameOf(edge)}")),
            .. States.SelectMany(state => Labelled(compiled.States[state].PerYear, $"per year in {NameOf(state)}")),
            .. States.SelectMany(state => Labelled(compiled.States[state].PerCycle, $"per cycle in {NameOf(state)}")),
            .. States.SelectMany(state => Labelled(compiled.States[state].PerEntry, $"on entry in {NameOf(state)}")),
            .. compiled.Cycle.Edges.SelectMany(edge => Labelled(edge.Amounts, $"per {cycleGraph.NameOf(edge)}")),
            .. Labelled(compiled.Overall, "overall"),
        ];
    }

    /// <summary>
    /// Splits everyone's cycle between their first and last states. The two parts stay apart only where they are
    /// discounted apart.
    /// </summary>
    private List<(int State, TraceMoment TraceMoment, SheetFormula Years)> AddYears()
    {
        var usual = scenario.Counting
            ?? grid.Add(
                GridSection.Values,
                "Simpson's weight",
                SheetFormula.If(
                    SheetFormula.Call("MOD", who.Cycle, SheetFormula.Of(2)),
                    SheetFormula.One,
                    SheetFormula.Of(2)
                ) / SheetFormula.Of(3)
            ) with
            {
                CanFail = false,
            };
        SheetFormula WeightOf(TerminalNode terminal) => terminal.Weight < 0 ? usual : values[terminal.Weight];

        var shares = compiled.Cycle.Terminals is [{ First: >= 0 }, ..]
            ? cycleGraph.Ended.SelectMany(end =>
                new[]
                {
                    (
                        State: end.Ending.First,
                        TraceMoment: Early,
                        People: SheetFormula.Weigh(end.People, WeightOf(end.Ending))
                    ),
                    (
                        State: end.Ending.Last,
                        TraceMoment: Late,
                        People: SheetFormula.Weigh(end.People, SheetFormula.One - WeightOf(end.Ending))
                    ),
                }
            )
            : States.SelectMany(state =>
                new[]
                {
                    (State: state, TraceMoment: Early, People: started[state] * usual),
                    (State: state, TraceMoment: Late, People: ended[state] * (SheetFormula.One - usual)),
                }
            );
        return
        [
            .. from share in shares
            group share.People * scenario.CycleLength by (share.State, share.TraceMoment) into time
            orderby time.Key
            let part = Early == Late ? ""
            : time.Key.TraceMoment == Early ? ", as the first state"
            : ", as the last state"
            select (
                time.Key.State,
                time.Key.TraceMoment,
                grid.AddSum(GridSection.Time, $"years in {NameOf(time.Key.State)}{part}", time)
            ),
        ];
    }

    private void AddAmounts(List<(int State, TraceMoment TraceMoment, SheetFormula Years)> years)
    {
        IEnumerable<(int Category, string Kind, TraceMoment TraceMoment, SheetFormula Amount)> Earned(
            RewardNode[] amounts,
            string kind,
            TraceMoment moment,
            SheetFormula people
        ) => amounts.Select(amount => (amount.Index, kind, moment, SheetFormula.Weigh(people, values[amount.Node])));

        var isEntering = SheetFormula
            .Compare(
                who.Cycle,
                "=",
                entryCycle == SheetFormula.Zero
                    ? SheetFormula.One
                    : SheetFormula.Call("MAX", entryCycle, SheetFormula.One)
            )
            .AsNumber;
        var overall = compiled.Sex == Model.Population.Sexes[0] ? compiled.Overall : [];
        var bearsOverall =
            overall.Length == 0
                ? SheetFormula.Zero
                : grid.Add(GridSection.Who, "bears the overall amounts", row =>
                    row < scenario.Cycles ? SheetFormula.One : SheetFormula.Zero
                );
        var earned = years
            .SelectMany(time =>
                Earned(
                    compiled.States[time.State].PerYear,
                    Early == Late ? "per year" : $"per year, {(time.TraceMoment == Early ? "first" : "last")} state",
                    time.TraceMoment,
                    time.Years
                )
            )
            .Concat(
                States.SelectMany(state => Earned(compiled.States[state].PerCycle, "per cycle", Early, started[state]))
            )
            .Concat(
                States.SelectMany(state =>
                    Earned(compiled.States[state].PerEntry, "on entry", TraceMoment.Start, isEntering * started[state])
                )
            )
            .Concat(cycleGraph.Moved.SelectMany(move => Earned(move.Edge.Amounts, "per move", Late, move.People)))
            .Concat(Earned(overall, "overall", Early, bearsOverall))
            .ToLookup(part => part.Category);
        var discounted = Model
            .Categories.Select(
                (category, index) =>
                    earned[index]
                        .GroupBy(part => (part.Kind, part.TraceMoment), part => part.Amount)
                        .Select(kind =>
                            grid.AddSum(GridSection.Amounts, $"{category.Measure} {kind.Key.Kind}", kind)
                            * Discount(category.IsCost, kind.Key.TraceMoment)
                        )
                        .ToList()
            )
            .ToList();
        foreach (var (category, parts) in Model.Categories.Zip(discounted))
        {
            measures[category.Measure] = grid.AddSum(GridSection.Discounted, category.Measure, parts);
        }
    }

    private SheetFormula Discount(bool isCost, TraceMoment moment)
    {
        if (!discounts.TryGetValue((isCost, moment), out var factor))
        {
            var cycles =
                moment == TraceMoment.End
                    ? who.Cycle
                    : who.Cycle - SheetFormula.Of(moment == TraceMoment.Start ? 1 : 0.5);
            var growth = SheetFormula.Call(
                "POWER",
                SheetFormula.One + (isCost ? scenario.CostDiscount : scenario.QalyDiscount),
                cycles * scenario.CycleLength
            );
            discounts[(isCost, moment)] = factor = grid.Add(
                GridSection.Discounted,
                $"discount factor for {(isCost ? "costs" : "QALYs")} at the {moment.ToString().ToLowerInvariant()}",
                SheetFormula.One / growth
            );
        }

        return factor;
    }

    private void AddCounts(List<(int State, TraceMoment TraceMoment, SheetFormula Years)> years)
    {
        void Count(string measure, IEnumerable<SheetFormula> parts) =>
            measures[measure] = grid.AddSum(GridSection.Counts, measure, parts);

        Count("life_years", years.Where(time => !compiled.States[time.State].State.IsDead).Select(time => time.Years));
        Count("deaths", cycleGraph.Moved.Where(move => move.Edge.Kills).Select(move => move.People));
        var byMove = cycleGraph.Moved.ToLookup(move => move.Edge.Move, move => move.People);
        foreach (var move in Model.Moves)
        {
            Count(move.Name, byMove[move.Index]);
        }
    }
}
