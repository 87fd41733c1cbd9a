using PdSim.Modeling;

namespace PdSim.Reports.Export;

/// <summary>People who enter together and have the same traits. They have one row of entry, and one run of rows in a trace.</summary>
/// <param name="Cycle">0 for the baseline.</param>
/// <param name="YearsOlder">Than the youngest who enter with them.</param>
/// <param name="Profile">A bit for each trait, in the model's order.</param>
internal sealed record Arrivals(int Cycle, int YearsOlder, int Profile);

/// <summary>One scenario's time, discounting and ages, as named cells.</summary>
internal sealed class ScenarioSettings
{
    private readonly Settings values;
    private readonly Formula start;
    private readonly Formula baselineAge;
    private readonly Formula? entrantAge;

    public ScenarioSettings(ParameterSheet sheet, Variant variant)
    {
        var time = variant.Model.Time;
        sheet.Add(variant);
        (Variant, values) = (variant, Settings.Of(new ParameterValues(variant)));
        sheet.Fixed("time.cycles", time.Cycles, variant);
        CycleLength = sheet.Setting("time.cycle_length", time.CycleLength, variant);
        start = sheet.Setting("time.start", time.Start, variant);
        Counting = time.Counting.Weight is { } weight ? sheet.Setting("time.counting", weight, variant) : null;
        CostDiscount = sheet.Setting("discount.costs", time.CostDiscount, variant);
        QalyDiscount = sheet.Setting("discount.qalys", time.QalyDiscount, variant);
        baselineAge = FirstAge(variant.Model.Population.Baseline);
        entrantAge = variant.Model.Population.Entrants is { } entrants ? FirstAge(entrants) : null;

        Formula FirstAge(Intake intake)
        {
            if (intake.LastAge is null)
            {
                return sheet.Setting($"{intake.Name}.age", intake.FirstAge, variant);
            }

            var first = sheet.Fixed($"{intake.Name}.first_age", intake.FirstAge, variant);
            sheet.Fixed($"{intake.Name}.last_age", intake.LastAge, variant);
            return first;
        }
    }

    public Variant Variant { get; }

    public Model Model => Variant.Model;

    public int Cycles => values.Clock.Cycles;

    public Formula CycleLength { get; }

    /// <summary>The first state's share of a cycle; null for Simpson's rule.</summary>
    public Formula? Counting { get; }

    public Formula CostDiscount { get; }

    public Formula QalyDiscount { get; }

    /// <summary>The rows of one sex's trace.</summary>
    public double Rows => (1 << Model.Traits.Count) * ((values.BaselineAges.Count * (double)Cycles) + (values.EntrantAges.Count * Cycles * (Cycles + 1.0) / 2));

    public IEnumerable<Arrivals> Arrivals =>
        from cycle in Enumerable.Range(0, Cycles + 1)
        from older in Enumerable.Range(0, (cycle == 0 ? values.BaselineAges : values.EntrantAges).Count)
        from profile in Enumerable.Range(0, 1 << Model.Traits.Count)
        select new Arrivals(cycle, older, profile);

    public Formula AgeOnEntry(Arrivals people) => (people.Cycle == 0 ? baselineAge : entrantAge!) + Formula.Of(people.YearsOlder);

    public Formula Year(Formula cycle) => After(start, Elapsed(cycle));

    public Formula Age(Formula onEntry, Formula entryCycle, Formula cycle) => After(onEntry, Model.Population.Entrants is null ? Elapsed(cycle) : Elapsed(cycle) - Elapsed(entryCycle));

    private Formula Elapsed(Formula cycle) => Model.Time.ClockAtEnd ? cycle : Formula.Call("MAX", cycle - Formula.One, Formula.Zero);

    // Rounded, so that twelve twelfths make a whole year.
    private Formula After(Formula first, Formula cycles) => Formula.Call("ROUND", first + (cycles * CycleLength), Formula.Of(11));
}
