using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Export;

/// <summary>
/// People who enter together and have the same traits. They have one row of entry, and one run of rows in a trace.
/// </summary>
/// <param name="Cycle">0 for the baseline.</param>
/// <param name="YearsOlder">How much older they are than the youngest who enter with them.</param>
/// <param name="Profile">A bit for each trait, in the model's order.</param>
internal sealed record Arrivals(int Cycle, int YearsOlder, int Profile);

/// <summary>One scenario's time, discounting and ages, as named cells.</summary>
internal sealed class ScenarioSettings
{
    private readonly Settings values;
    private readonly SheetFormula start;
    private readonly SheetFormula baselineAge;
    private readonly SheetFormula? entrantAge;

    public ScenarioSettings(ParameterSheet sheet, ResolvedScenario resolved)
    {
        var time = resolved.Model.Time;
        sheet.Add(resolved);
        Resolved = resolved;
        values = Settings.Of(new ParameterValues(resolved));
        sheet.Fixed("time.cycles", time.Cycles, resolved);
        CycleLength = sheet.Setting("time.cycle_length", time.CycleLength, resolved);
        start = sheet.Setting("time.start", time.Start, resolved);
        Counting = time.Counting.Weight is { } weight ? sheet.Setting("time.counting", weight, resolved) : null;
        CostDiscount = sheet.Setting("discount.costs", time.CostDiscount, resolved);
        QalyDiscount = sheet.Setting("discount.qalys", time.QalyDiscount, resolved);
        baselineAge = FirstAge(resolved.Model.Population.Baseline);
        entrantAge = resolved.Model.Population.Entrants is { } entrants ? FirstAge(entrants) : null;

        SheetFormula FirstAge(Intake intake)
        {
            if (intake.LastAge is null)
            {
                return sheet.Setting($"{intake.Name}.age", intake.FirstAge, resolved);
            }

            var first = sheet.Fixed($"{intake.Name}.first_age", intake.FirstAge, resolved);
            sheet.Fixed($"{intake.Name}.last_age", intake.LastAge, resolved);
            return first;
        }
    }

    public ResolvedScenario Resolved { get; }

    public Model Model => Resolved.Model;

    public Clock Clock => values.Clock;

    public int Cycles => Clock.Cycles;

    public SheetFormula CycleLength { get; }

    /// <summary>The first state's share of a cycle; null for Simpson's rule.</summary>
    public SheetFormula? Counting { get; }

    public SheetFormula CostDiscount { get; }

    public SheetFormula QalyDiscount { get; }

    /// <summary>The rows of one sex's trace.</summary>
    public double Rows =>
        (1 << Model.Traits.Count)
        * ((values.BaselineAges.Count * (double)Cycles) + (values.EntrantAges.Count * Cycles * (Cycles + 1.0) / 2));

    public IEnumerable<Arrivals> Arrivals =>
        from cycle in Enumerable.Range(0, Cycles + 1)
        from older in Enumerable.Range(0, (cycle == 0 ? values.BaselineAges : values.EntrantAges).Count)
        from profile in Enumerable.Range(0, 1 << Model.Traits.Count)
        select new Arrivals(cycle, older, profile);

    public SheetFormula AgeOnEntry(Arrivals people) =>
        (people.Cycle == 0 ? baselineAge : entrantAge!) + SheetFormula.Of(people.YearsOlder);

    public SheetFormula Year(SheetFormula cycle) => After(start, Elapsed(cycle));

    public SheetFormula Age(SheetFormula onEntry, SheetFormula entryCycle, SheetFormula cycle) =>
        After(onEntry, Model.Population.Entrants is null ? Elapsed(cycle) : Elapsed(cycle) - Elapsed(entryCycle));

    private SheetFormula Elapsed(SheetFormula cycle) =>
        Model.Time.ClockAtEnd ? cycle : SheetFormula.Call("MAX", cycle - SheetFormula.One, SheetFormula.Zero);

    // Rounded, so that twelve twelfths make a whole year.
    private SheetFormula After(SheetFormula first, SheetFormula cycles) =>
        SheetFormula.Call("ROUND", first + (cycles * CycleLength), SheetFormula.Of(11));
}
