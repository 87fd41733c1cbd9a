using System.Runtime.CompilerServices;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Framing;

/// <summary>
/// Reads an outcome as figures: an array with a place for each measure, in which NaN stands for undefined.
/// </summary>
/// <remarks>The engine's columns come first, then what a perspective adds up, then the model's outcomes.</remarks>
internal sealed class MeasureSet
{
    private readonly Model model;
    private readonly int[] costs;
    private readonly int[] qalys;
    private readonly Clock clock;
    private readonly YearRange? years;
    private readonly Dictionary<string, Measure> byName;
    private readonly int firstOutcome;

    /// <param name="categories">Those that the perspective adds up.</param>
    public MeasureSet(Model model, int[] categories, Clock clock, YearRange? years)
    {
        this.model = model;
        this.clock = clock;
        this.years = years;
        costs = Array.FindAll(categories, category => model.Categories[category].IsCost);
        qalys = Array.FindAll(categories, category => !model.Categories[category].IsCost);
        Cost = model.Columns.Count;
        Qaly = model.Columns.Count + 1;
        firstOutcome = model.Columns.Count + 4;
        var measures = model.Columns.Measures;
        var outcomes = model
            .Outcomes.Select(
                (outcome, index) =>
                    new Measure(
                        outcome.Name,
                        outcome.IsComparison ? MeasureKind.ComparisonOutcome : MeasureKind.Outcome,
                        firstOutcome + index
                    )
            )
            .ToList();
        List<Measure> amounts =
        [
            .. measures.Where(measure => measure.Kind == MeasureKind.Cost),
            new(Columns.Cost, MeasureKind.Cost, Cost),
            .. measures.Where(measure => measure.Kind == MeasureKind.Qaly),
            new(Columns.Qaly, MeasureKind.Qaly, Qaly),
        ];
        HeadCounts = [.. measures.Where(measure => measure.Kind is MeasureKind.HeadCount or MeasureKind.Mean)];
        Totals =
        [
            .. amounts,
            .. measures.Where(measure => measure.Kind is MeasureKind.Event or MeasureKind.Time),
            .. outcomes.Where(outcome => outcome.Kind == MeasureKind.Outcome),
        ];
        All = [.. Totals, .. HeadCounts];
        ComparisonOutcomes = [.. outcomes.Where(outcome => outcome.Kind == MeasureKind.ComparisonOutcome)];
        Undiscounted =
        [
            .. amounts.Select(amount =>
                amount with
                {
                    Column = amount.Column >= Cost ? amount.Column + 2 : model.Columns.Undiscounted(amount.Column),
                }
            ),
        ];
        byName = All.Concat(ComparisonOutcomes).ToDictionary(measure => measure.Name);
    }

    public int Cost { get; }

    public int Qaly { get; }

    /// <summary>The length of an array of figures.</summary>
    public int Width => firstOutcome + model.Outcomes.Count;

    /// <summary>Whether the perspective has both costs and QALYs to weigh.</summary>
    public bool IsEconomic => costs.Length > 0 && qalys.Length > 0;

    /// <summary>The measures that add up over cycles, and the outcomes of one scenario.</summary>
    public IReadOnlyList<Measure> Totals { get; }

    /// <summary>What is counted as a cycle ends: people, and the means of their attributes.</summary>
    public IReadOnlyList<Measure> HeadCounts { get; }

    /// <summary>Totals, then head-counts.</summary>
    public IReadOnlyList<Measure> All { get; }

    /// <summary>These have values only in a difference.</summary>
    public IReadOnlyList<Measure> ComparisonOutcomes { get; }

    public IReadOnlyList<Measure> Undiscounted { get; }

    public static double? Defined(double value) => double.IsFinite(value) ? value + 0 : null;

    /// <summary>a - b, where a difference within 1e-12 of its totals is rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Minus(double a, double b) => NetBenefits.Minus(a, b);

    /// <summary>An age without the rounding error of its sum: 63.4, not 63.400000000000006.</summary>
    public static double TidyAge(double age) =>
        Math.Round(age, 9) is var round && Math.Abs(round - age) < 1e-12 ? round : age;

    public static Dictionary<string, double?> Named(IEnumerable<Measure> measures, double[] figures) =>
        measures.ToDictionary(measure => measure.Name, measure => Defined(figures[measure.Column]));

    /// <summary>The same measures for a case whose held values change the model's time.</summary>
    public MeasureSet On(Clock other) => other == clock ? this : new(model, [.. costs, .. qalys], other, years);

    public Measure? Find(string name) => byName.GetValueOrDefault(name);

    /// <exception cref="InputException">There is none of this name.</exception>
    public Measure Known(string name) =>
        Find(name) ?? throw new InputException($"there is no measure \"{name}\"{Spelling.Hint(name, byName.Keys)}");

    /// <summary>The cycles that totals cover. A year runs up to the next, so it holds all of its months.</summary>
    public (int First, int Last) Window(int cycles)
    {
        if (years is null)
        {
            return (1, cycles);
        }

        var inside = Enumerable.Range(1, cycles).Where(cycle => years.Covers(clock.Year(cycle))).ToList();
        var first = clock.Year(1);
        var last = clock.Year(cycles);
        if (
            years.From < Math.Floor(first)
            || years.To
                > Math.Floor(last + Math.Max(clock.CycleLength - 1, 0) + 1e-9) + (double.IsInteger(years.To) ? 0 : 1)
        )
        {
            throw new InputException(
                $"the years {years.From}-{years.To} are not all within the model's, "
                    + $"which run from {first:0.###} to {last:0.###}"
            );
        }

        return inside.Count > 0
            ? (inside[0], inside[^1])
            : throw new InputException(
                $"no cycle falls in the years {years.From}-{years.To}; the model's run from {first:0.###} to "
                    + $"{last:0.###} in steps of {clock.CycleLength:0.###}"
            );
    }

    /// <summary>
    /// The figures over the horizon, or the years asked for. Head-counts are those of the last cycle.
    /// </summary>
    /// <param name="stratum">Null for everyone.</param>
    public double[] Total(Outcome outcome, int? stratum = null)
    {
        var (first, last) = Window(outcome.Cycles);
        return Over(outcome, first, last, stratum is { } only ? [only] : null);
    }

    /// <summary>The people who begin, alive or dead.</summary>
    public double PeopleAtBaseline(Outcome outcome, int? stratum = null)
    {
        var figures = InCycle(outcome, 0, stratum);
        return figures[model.Columns.Alive]
            + model.States.Dead.Sum(dead => figures[model.Columns.HeadCount(new(0, dead))]);
    }

    /// <summary>The figures of one cycle; 0 is the baseline.</summary>
    public double[] InCycle(Outcome outcome, int cycle, int? stratum = null)
    {
        if (stratum is null && outcome.Strata > 1)
        {
            return Over(outcome, cycle, cycle, null);
        }

        var figures = new double[Width];
        outcome.Row(stratum ?? 0, cycle).CopyTo(figures);
        return Derive(figures);
    }

    /// <summary>Everyone's figures of one cycle, in an array that is used again.</summary>
    public void ReadCycle(Outcome outcome, int cycle, double[] figures)
    {
        if (outcome.Strata > 1)
        {
            Over(outcome, cycle, cycle, null).CopyTo(figures, 0);
            return;
        }

        outcome.Row(0, cycle).CopyTo(figures);
        Derive(figures);
    }

    /// <summary>The figures of some cycles and strata together; null for all strata.</summary>
    public double[] Over(Outcome outcome, int first, int last, IEnumerable<int>? strata)
    {
        var figures = new double[Width];
        foreach (var stratum in strata ?? Enumerable.Range(0, outcome.Strata))
        {
            for (var cycle = first; cycle <= last; cycle++)
            {
                var row = outcome.Row(stratum, cycle)[..(cycle == last ? outcome.Columns : model.Columns.Alive)];
                for (var column = 0; column < row.Length; column++)
                {
                    figures[column] += row[column];
                }
            }
        }

        return Derive(figures);
    }

    /// <summary>The mean of several sets of figures, with the outcomes worked out afresh from it.</summary>
    public double[] Mean(IReadOnlyList<double[]> replicates) =>
        replicates is [var only]
            ? only
            : Derive([
                .. Enumerable
                    .Range(0, replicates[0].Length)
                    .Select(column => replicates.Sum(figures => figures[column]) / replicates.Count),
            ]);

    /// <summary>One scenario's figures minus another's, with the outcomes that compare them.</summary>
    public double[] Difference(double[] scenario, double[] against) =>
        Difference(scenario, against, new double[scenario.Length]);

    /// <summary>The same, in an array that is used again.</summary>
    public double[] Difference(double[] scenario, double[] against, double[] difference)
    {
        for (var column = 0; column < difference.Length; column++)
        {
            difference[column] = Minus(scenario[column], against[column]);
        }

        if (ComparisonOutcomes.Count > 0)
        {
            AddComparisonOutcomes(difference, scenario, against);
        }

        return difference;
    }

    /// <summary>An expression over one scenario's measures.</summary>
    public double Evaluate(Expression expression, double[] figures) =>
        Evaluate(expression, part => figures[byName[((Name)part).Word].Column]);

    public double NetBenefit(double[] figures, double threshold) => (threshold * figures[Qaly]) - figures[Cost];

    /// <summary>One scenario's net benefit minus another's; 0 in a tie.</summary>
    public double NetBenefit(double[] totals, double[] against, double threshold) =>
        NetBenefits.Incremental(threshold, CostAndQaly(totals), CostAndQaly(against));

    public (double Cost, double Qaly) CostAndQaly(double[] figures) => (figures[Cost], figures[Qaly]);

    private static double Evaluate(Expression expression, Func<Expression, double> leaf) =>
        Calculator.Evaluate(expression, leaf, overZero: double.NaN) is var value && double.IsFinite(value)
            ? value
            : double.NaN;

    private void AddComparisonOutcomes(double[] difference, double[] scenario, double[] against)
    {
        foreach (var outcome in ComparisonOutcomes)
        {
            difference[outcome.Column] = Evaluate(model.Outcomes[outcome.Column - firstOutcome].Expression, part =>
                part switch
                {
                    Difference of => Minus(Evaluate(of.Operand, scenario), Evaluate(of.Operand, against)),
                    _ => byName[((Name)part).Word] is var measure && measure.Kind == MeasureKind.ComparisonOutcome
                        ? difference[measure.Column]
                        : scenario[measure.Column],
                }
            );
        }
    }

    private double[] Derive(double[] figures)
    {
        AddUp(figures, costs, Cost);
        AddUp(figures, qalys, Qaly);
        for (var index = 0; index < model.Attributes.Count; index++)
        {
            var alive = figures[model.Columns.Alive];
            figures[model.Columns.MeanOf(index)] = alive > 0 ? figures[model.Columns.SumOf(index)] / alive : double.NaN;
        }

        for (var index = 0; index < model.Outcomes.Count; index++)
        {
            figures[firstOutcome + index] = model.Outcomes[index].IsComparison
                ? double.NaN
                : Evaluate(model.Outcomes[index].Expression, figures);
        }

        return figures;
    }

    private void AddUp(double[] figures, int[] categories, int column)
    {
        figures[column] = 0;
        figures[column + 2] = 0;
        foreach (var category in categories)
        {
            figures[column] += figures[category];
            figures[column + 2] += figures[model.Columns.Undiscounted(category)];
        }
    }
}
