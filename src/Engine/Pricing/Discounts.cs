using System.Collections.Concurrent;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Pricing;

/// <summary>The factors that one cycle's costs, or its QALYs, are multiplied by.</summary>
/// <param name="OnEntry">For <c>per_entry</c>.</param>
/// <param name="Early">For <c>per_cycle</c>, <c>overall</c> and the first state's share.</param>
/// <param name="Late">For <c>per_move</c> and the last state's share.</param>
internal readonly record struct Discounts(double OnEntry, double Early, double Late)
{
    private const int MostTablesKept = 16;

    // Most draws and scenarios have the same rates.
    private static readonly ConcurrentDictionary<(Settings, DiscountPoint), (Discounts, Discounts)[]> Tables = [];

    /// <summary>The factors of every cycle, from the baseline.</summary>
    public static (Discounts Costs, Discounts Qalys)[] ByCycle(Settings settings, DiscountPoint point)
    {
        if (Tables.Count > MostTablesKept)
        {
            Tables.Clear();
        }

        return Tables.GetOrAdd((settings, point), _ =>
        {
            var table = new (Discounts, Discounts)[settings.Clock.Cycles + 1];
            for (var cycle = 0; cycle < table.Length; cycle++)
            {
                table[cycle] = (Of(settings, point, cycle, isCost: true), Of(settings, point, cycle, isCost: false));
            }

            return table;
        });
    }

    private static Discounts Of(Settings settings, DiscountPoint point, int cycle, bool isCost)
    {
        var rate = isCost ? settings.CostDiscount : settings.QalyDiscount;
        double At(double cycles) => rate == 0 ? 1 : Math.Pow(1 + rate, -cycles * settings.Clock.CycleLength);

        var start = At(cycle - 1);
        var late = point switch
        {
            DiscountPoint.Start => start,
            DiscountPoint.Middle => At(cycle - 0.5),
            _ => At(cycle),
        };
        return new Discounts(start, point == DiscountPoint.Boundaries ? start : late, late);
    }
}
