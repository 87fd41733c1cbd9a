using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;

namespace PdSim.Modeling.Scenarios;

/// <summary>The ages at which people enter: <see cref="Count"/> of them, a year apart.</summary>
internal readonly record struct EntryAges(double First, int Count)
{
    public double Last => First + Count - 1;
}

/// <summary>Everything that parameters alone decide, checked.</summary>
internal sealed record Settings(
    Clock Clock,
    double CostDiscount,
    double QalyDiscount,
    EntryAges BaselineAges,
    EntryAges EntrantAges
)
{
    public double YoungestOnEntry =>
        EntrantAges.Count == 0 ? BaselineAges.First : Math.Min(BaselineAges.First, EntrantAges.First);

    public double OldestOnEntry =>
        EntrantAges.Count == 0 ? BaselineAges.Last : Math.Max(BaselineAges.Last, EntrantAges.Last);

    /// <summary>Cycle 0 is the baseline.</summary>
    public EntryAges AgesAt(int cycle) => cycle == 0 ? BaselineAges : EntrantAges;

    public static Settings Of(ParameterValues values)
    {
        var time = values.Resolved.Model.Time;
        var population = values.Resolved.Model.Population;
        var entrantAges = population.Entrants is null ? default : AgesOf(population.Entrants, values);
        return new Settings(
            ClockOf(time, values),
            Rate(time.CostDiscount),
            Rate(time.QalyDiscount),
            AgesOf(population.Baseline, values),
            entrantAges
        );

        double Rate(Expression rate) =>
            Checked(
                values,
                rate,
                static value => value is > -1 and < 1,
                "a discount rate must lie between -1 and 1 (3.5% is 0.035)"
            );
    }

    public static double[] Thresholds(ParameterValues values) =>
        [
            .. values.Resolved.Model.Thresholds.Select(threshold =>
                Checked(values, threshold, static value => value >= 0, "a threshold must not be negative")
            ),
        ];

    /// <summary>Refuses a scenario or a draw whose time is not the reference's.</summary>
    public void RequireClock(Clock reference, Model model, string scenario)
    {
        if (Clock != reference)
        {
            throw model.Time.Location.Error(
                "time may not differ between scenarios or draws",
                $"It does in scenario \"{scenario}\". Give the parameters that time uses no distribution and no "
                    + "override; to try another horizon, use --set or sweep."
            );
        }
    }

    private static Clock ClockOf(Timing time, ParameterValues values)
    {
        var cycles = (int)
            Math.Round(
                Checked(
                    values,
                    time.Cycles,
                    static value => IsWhole(value) && value is > 0.5 and < Limits.Cycles + 0.5,
                    "cycles must be a whole number from 1 to the limit of 5,000"
                )
            );
        if (time.Counting.Kind == CountingKind.Simpson && cycles % 2 == 1)
        {
            throw time.Counting.Location.Error($"simpson needs an even number of cycles, and there are {cycles}");
        }

        return new Clock(
            cycles,
            Checked(
                values,
                time.CycleLength,
                static value => value is > 0 and <= 1000,
                "cycle_length must be above 0 and at most 1,000 years"
            ),
            Checked(values, time.Start, static value => Math.Abs(value) < 1e6, "start must be a year"),
            time.ClockAtEnd,
            time.Counting.Weight is { } weight
                ? Checked(values, weight, static value => value is >= 0 and <= 1, "counting must lie between 0 and 1")
                : null
        );
    }

    private static EntryAges AgesOf(Intake intake, ParameterValues values)
    {
        double Age(Expression age) =>
            Checked(
                values,
                age,
                static value => value is >= 0 and <= Limits.OldestAge,
                "an age on entry must be from 0 to the limit of 150"
            );

        var first = Age(intake.FirstAge);
        if (intake.LastAge is null)
        {
            return new EntryAges(first, 1);
        }

        var last = Age(intake.LastAge);
        return IsWhole(first) && IsWhole(last) && first <= last
            ? new EntryAges(Math.Round(first), (int)Math.Round(last - first) + 1)
            : throw intake.FirstAge.Location.Error(
                $"ages must be [first, last], both whole and in that order, and they are {first:G10} and {last:G10}"
            );
    }

    private static bool IsWhole(double value) => Math.Abs(value - Math.Round(value)) < 1e-9;

    private static double Checked(
        ParameterValues values,
        Expression expression,
        Func<double, bool> isValid,
        string rule
    )
    {
        var value = values.Evaluate(expression);
        return double.IsFinite(value) && isValid(value)
            ? value
            : throw expression.Location.Error($"{rule}, and it is {value:G10}");
    }
}
