using PdSim.Engine;
using PdSim.Modeling;

namespace PdSim.Reports.Export;

/// <summary>One scenario's trace for one sex: a row for each cycle of each group that enters.</summary>
internal sealed class TraceSheet
{
    private const int HeaderRow = 3;

    private readonly ScenarioSettings scenario;
    private readonly Plan plan;
    private readonly Grid grid;
    private readonly List<(Arrivals People, int Cycle)> rows;
    private readonly PassageColumns passage;
    private readonly GraphColumns values;
    private readonly Who who;
    private readonly Formula entryCycle;
    private readonly Formula[] started;
    private readonly Formula[] ended;
    private readonly Dictionary<string, Formula> measures = [];
    private readonly Dictionary<(bool IsCost, Moment), Formula> discounts = [];

    public TraceSheet(Workings workings, ScenarioSettings scenario, Plan plan, EntrySheet entry)
    {
        (this.scenario, this.plan, passage) = (scenario, plan, new PassageColumns(scenario.Model, plan.Cycle));
        var (name, sex) = (scenario.Variant.Scenario!.Name, Population.NameOf(plan.Sex));
        var sheet = workings.Book.AddSheet(Model.Population.Sexes.Count > 1 ? $"Trace {sex} {name}" : $"Trace {name}", $"Trace: {name}, {sex}");
        rows = [.. from people in scenario.Arrivals from cycle in Enumerable.Range(1, scenario.Cycles) where cycle >= people.Cycle select (people, cycle)];
        grid = new Grid(workings.Book, sheet, HeaderRow, rows.Count);
        (who, entryCycle) = AddWho();
        values = new GraphColumns(workings, scenario, plan.Sex, grid, plan.Schedule.Graph, who, passage.Chances.Concat(Amounts()));

        ended = new Formula[plan.States.Length];
        started = [.. States.Select(state => grid.Add(Band.Start, NameOf(state), row => IsFirst(row) ? entry.People(plan.Sex, rows[row].People, state) : grid.Above(ended[state], row)))];
        passage.Spread(grid, values, States.ToDictionary(state => plan.Cycle.Starts[state], state => started[state]));
        var endings = passage.Ended.ToLookup(end => end.Ending.Last, end => end.People);
        foreach (var state in States)
        {
            ended[state] = grid.AddSum(Band.End, NameOf(state), endings[state]);
        }

        var years = AddYears();
        AddAmounts(years);
        AddCounts(years);
        grid.Close();
        grid.CheckPeople(Band.Flows, Band.Time);
        grid.CheckConservation();
        grid.Write();
        sheet.SheetView.Freeze(HeaderRow, 1);
    }

    /// <summary>When in a cycle an amount is discounted.</summary>
    private enum Moment
    {
        Start,
        Middle,
        End,
    }

    public IEnumerable<string> Measures => measures.Keys;

    private Model Model => scenario.Model;

    private IEnumerable<int> States => Enumerable.Range(0, plan.States.Length);

    private Moment Late => Model.Time.DiscountAt switch { DiscountPoint.Start => Moment.Start, DiscountPoint.Middle => Moment.Middle, _ => Moment.End };

    private Moment Early => Model.Time.DiscountAt == DiscountPoint.Boundaries ? Moment.Start : Late;

    public Formula Total(string measure) => Formula.Call("SUM", grid.RangeOf(measures[measure]));

    private string NameOf(int state) => GraphColumns.Describe(plan.States[state].State, Model);

    private bool IsFirst(int row) => rows[row].Cycle == Math.Max(rows[row].People.Cycle, 1);

    private (Who, Formula EntryCycle) AddWho()
    {
        var cycle = grid.Add(Band.Who, "cycle", row => Formula.Of(rows[row].Cycle));
        var entered = Model.Population.Entrants is null ? Formula.Zero : grid.Add(Band.Who, "cycle of entry", row => Formula.Of(rows[row].People.Cycle));
        var ageOnEntry = grid.Add(Band.Who, "age on entry", row => scenario.AgeOnEntry(rows[row].People));
        Formula[] traits = [.. Model.Traits.Select((trait, bit) => grid.Add(Band.Who, trait.Name, row => Formula.Of((rows[row].People.Profile >> bit) & 1)))];
        return (new Who(cycle, grid.Add(Band.Who, "year", scenario.Year(cycle)), grid.Add(Band.Who, "age", scenario.Age(ageOnEntry, entered, cycle)), traits), entered);
    }

    private IEnumerable<(int Node, string Label)> Amounts()
    {
        IEnumerable<(int, string)> Labelled(Valued[] amounts, string when) => amounts.Select(amount => (amount.Node, $"{Model.Categories[amount.Index].Measure} {when}"));

        return
        [
            .. plan.Cycle.Edges.Select(edge => (edge.Weight, $"counting of {passage.NameOf(edge)}")),
            .. States.SelectMany(state => Labelled(plan.States[state].PerYear, $"per year in {NameOf(state)}")),
            .. States.SelectMany(state => Labelled(plan.States[state].PerCycle, $"per cycle in {NameOf(state)}")),
            .. States.SelectMany(state => Labelled(plan.States[state].PerEntry, $"on entry in {NameOf(state)}")),
            .. plan.Cycle.Edges.SelectMany(edge => Labelled(edge.Amounts, $"per {passage.NameOf(edge)}")),
            .. Labelled(plan.Overall, "overall"),
        ];
    }

    /// <summary>Splits everyone's cycle between their first and last states. The two parts stay apart only where they are discounted apart.</summary>
    private List<(int State, Moment Moment, Formula Years)> AddYears()
    {
        var usual = scenario.Counting ?? grid.Add(Band.Values, "Simpson's weight", Formula.If(Formula.Call("MOD", who.Cycle, Formula.Of(2)), Formula.One, Formula.Of(2)) / Formula.Of(3)) with { CanFail = false };
        Formula WeightOf(Ending ending) => ending.Weight < 0 ? usual : values[ending.Weight];

        var shares = plan.Cycle.Endings is [{ First: >= 0 }, ..]
            ? passage.Ended.SelectMany(end => new[]
            {
                (State: end.Ending.First, Moment: Early, People: Formula.Weigh(end.People, WeightOf(end.Ending))),
                (State: end.Ending.Last, Moment: Late, People: Formula.Weigh(end.People, Formula.One - WeightOf(end.Ending))),
            })
            : States.SelectMany(state => new[] { (State: state, Moment: Early, People: started[state] * usual), (State: state, Moment: Late, People: ended[state] * (Formula.One - usual)) });
        return
        [
            .. from share in shares
               group share.People * scenario.CycleLength by (share.State, share.Moment) into time
               orderby time.Key
               let part = Early == Late ? "" : time.Key.Moment == Early ? ", as the first state" : ", as the last state"
               select (time.Key.State, time.Key.Moment, grid.AddSum(Band.Time, $"years in {NameOf(time.Key.State)}{part}", time)),
        ];
    }

    private void AddAmounts(List<(int State, Moment Moment, Formula Years)> years)
    {
        IEnumerable<(int Category, string Kind, Moment Moment, Formula Amount)> Earned(Valued[] amounts, string kind, Moment moment, Formula people) =>
            amounts.Select(amount => (amount.Index, kind, moment, Formula.Weigh(people, values[amount.Node])));

        var isEntering = Formula.Compare(who.Cycle, "=", entryCycle == Formula.Zero ? Formula.One : Formula.Call("MAX", entryCycle, Formula.One)).AsNumber;
        var overall = plan.Sex == Model.Population.Sexes[0] ? plan.Overall : [];
        var bearsOverall = overall.Length == 0 ? Formula.Zero : grid.Add(Band.Who, "bears the overall amounts", row => row < scenario.Cycles ? Formula.One : Formula.Zero);
        var earned = years.SelectMany(time => Earned(plan.States[time.State].PerYear, Early == Late ? "per year" : $"per year, {(time.Moment == Early ? "first" : "last")} state", time.Moment, time.Years))
            .Concat(States.SelectMany(state => Earned(plan.States[state].PerCycle, "per cycle", Early, started[state])))
            .Concat(States.SelectMany(state => Earned(plan.States[state].PerEntry, "on entry", Moment.Start, isEntering * started[state])))
            .Concat(passage.Moved.SelectMany(move => Earned(move.Edge.Amounts, "per move", Late, move.People)))
            .Concat(Earned(overall, "overall", Early, bearsOverall))
            .ToLookup(part => part.Category);
        var discounted = Model.Categories.Select((category, index) => earned[index].GroupBy(part => (part.Kind, part.Moment), part => part.Amount)
            .Select(kind => grid.AddSum(Band.Amounts, $"{category.Measure} {kind.Key.Kind}", kind) * Discount(category.IsCost, kind.Key.Moment)).ToList()).ToList();
        foreach (var (category, parts) in Model.Categories.Zip(discounted))
        {
            measures[category.Measure] = grid.AddSum(Band.Discounted, category.Measure, parts);
        }
    }

    private Formula Discount(bool isCost, Moment moment)
    {
        if (!discounts.TryGetValue((isCost, moment), out var factor))
        {
            var cycles = moment == Moment.End ? who.Cycle : who.Cycle - Formula.Of(moment == Moment.Start ? 1 : 0.5);
            var growth = Formula.Call("POWER", Formula.One + (isCost ? scenario.CostDiscount : scenario.QalyDiscount), cycles * scenario.CycleLength);
            discounts[(isCost, moment)] = factor = grid.Add(Band.Discounted, $"discount factor for {(isCost ? "costs" : "QALYs")} at the {moment.ToString().ToLowerInvariant()}", Formula.One / growth);
        }

        return factor;
    }

    private void AddCounts(List<(int State, Moment Moment, Formula Years)> years)
    {
        void Count(string measure, IEnumerable<Formula> parts) => measures[measure] = grid.AddSum(Band.Counts, measure, parts);

        Count("life_years", years.Where(time => !plan.States[time.State].State.IsDead).Select(time => time.Years));
        Count("deaths", passage.Moved.Where(move => move.Edge.Kills).Select(move => move.People));
        var byMove = passage.Moved.ToLookup(move => move.Edge.Move, move => move.People);
        foreach (var move in Model.Moves)
        {
            Count(move.Name, byMove[move.Index]);
        }
    }
}
