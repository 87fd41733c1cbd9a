using System.Runtime.CompilerServices;
using PdSim.Analysis.Framing;

namespace PdSim.Analysis.Probabilistic;

/// <summary>The choice among scenarios at one threshold, over the draws.</summary>
/// <param name="Best">The scenario with the highest mean net benefit.</param>
internal sealed record ThresholdChoice(int Best, double[] ProbabilityBest, double Evpi)
{
    /// <summary>The place of the highest net benefit; the first, if several differ only by rounding.</summary>
    public static int Highest(ReadOnlySpan<double> benefits)
    {
        var best = 0;
        for (var scenario = 1; scenario < benefits.Length; scenario++)
        {
            best = MeasureSet.Minus(benefits[scenario], benefits[best]) > 0 ? scenario : best;
        }

        return best;
    }

    /// <param name="costs">By scenario and draw.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ThresholdChoice At(double threshold, double[][] costs, double[][] qalys)
    {
        var draws = costs[0].Length;
        var drawn = new (double Cost, double Qaly)[costs.Length];
        var isBest = new bool[costs.Length];
        var losses = new double[costs.Length];
        var wins = new double[costs.Length];
        for (var draw = 0; draw < draws; draw++)
        {
            for (var scenario = 0; scenario < drawn.Length; scenario++)
            {
                drawn[scenario] = (costs[scenario][draw], qalys[scenario][draw]);
            }

            var top = drawn[NetBenefits.Best(threshold, drawn)];
            var highest = (threshold * top.Qaly) - top.Cost;
            var tied = 0;
            for (var scenario = 0; scenario < drawn.Length; scenario++)
            {
                var own = drawn[scenario];
                isBest[scenario] = !(NetBenefits.Incremental(threshold, top, own) > 0);
                losses[scenario] += isBest[scenario] ? 0 : highest - ((threshold * own.Qaly) - own.Cost);
                tied += isBest[scenario] ? 1 : 0;
            }

            for (var scenario = 0; scenario < drawn.Length; scenario++)
            {
                wins[scenario] += isBest[scenario] ? 1.0 / tied : 0;
            }
        }

        // The scenario with the highest mean net benefit has the least expected loss, and that loss is the EVPI.
        var best = Highest(Array.ConvertAll(losses, loss => -loss));
        return new ThresholdChoice(best, Array.ConvertAll(wins, won => won / draws), losses[best] / draws);
    }
}
