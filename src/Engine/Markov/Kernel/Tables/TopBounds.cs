using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Markov.Kernel.Tables;

/// <summary>
/// A row's thresholds rounded to one byte, for comparing with the top byte of a random number: for each step and move,
/// a table of low bounds by cell, then one of high bounds.
/// </summary>
/// <remarks>
/// A byte under the low bound is under the threshold of everyone in the cell, and one that reaches the high bound is
/// past it.
/// A byte between them decides nothing. A high bound of 255 is never reached.
/// </remarks>
internal static class TopBounds
{
    /// <summary>
    /// The bounds begin with one byte for each step, which has this value if anyone can move in the step.
    /// </summary>
    public const byte Open = 1;

    public static int BytesOf(StepTables step) => 2 * step.Moves * step.Cells;

    /// <summary>With room for the last table to be read as a whole vector too.</summary>
    public static int BytesOf(GraphTables cycleGraph) =>
        cycleGraph.Steps.Length + cycleGraph.BoundBytes + LayoutTables.Longest;

    /// <param name="risks">By profile.</param>
    public static byte[] Make(ThresholdRow row, GraphTables cycleGraph, byte[] risks)
    {
        var steps = cycleGraph.Steps;
        var thresholds = row.Thresholds;
        var bounds = new byte[BytesOf(cycleGraph)];
        var start = steps.Length;
        for (var index = 0; index < steps.Length; index++)
        {
            var step = steps[index];
            var any = 0UL;
            foreach (var (moveSet, first, count) in step.MoveSets)
            {
                for (var move = 0; move < moveSet.MoveSet.Chances.Length; move++)
                {
                    var cell = start + (2 * move * step.Cells) + first;
                    if (moveSet.Profiles == 1)
                    {
                        var threshold = thresholds[moveSet.Offset + move];
                        bounds[cell] = ThresholdBytes.LowByte(threshold);
                        bounds[cell + step.Cells] = ThresholdBytes.HighByte(threshold);
                        any = any | threshold;
                    }
                    else
                    {
                        any |= Enclose(
                            thresholds.AsSpan(moveSet.Offset + move),
                            moveSet.Stride,
                            risks.AsSpan(0, moveSet.Profiles),
                            bounds.AsSpan(cell, count),
                            bounds.AsSpan(cell + step.Cells, count)
                        );
                    }
                }
            }

            bounds[index] = any == 0 ? default : Open;
            start += BytesOf(step);
        }

        return bounds;
    }

    /// <summary>
    /// A profile's rank among all, with its bits in reverse, so that any mask of low bits puts like risks together.
    /// </summary>
    public static byte RiskOf(int rank, int profiles)
    {
        var risk = 0;
        for (int from = profiles / 2, to = 1; from > 0 && to < LayoutTables.Longest; from /= 2, to *= 2)
        {
            risk |= (rank & from) == 0 ? 0 : to;
        }

        return (byte)risk;
    }

    /// <summary>Bounds each class of risk by all its profiles.</summary>
    /// <returns>0 if every threshold is 0.</returns>
    private static ulong Enclose(
        ReadOnlySpan<ulong> thresholds,
        int stride,
        ReadOnlySpan<byte> risks,
        Span<byte> lows,
        Span<byte> highs
    )
    {
        var any = 0UL;
        lows.Fill(byte.MaxValue);
        for (var profile = 0; profile < risks.Length; profile++)
        {
            var threshold = thresholds[profile * stride];
            var cell = risks[profile] & (lows.Length - 1);
            lows[cell] = Math.Min(lows[cell], ThresholdBytes.LowByte(threshold));
            highs[cell] = Math.Max(highs[cell], ThresholdBytes.HighByte(threshold));
            any = any | threshold;
        }

        return any;
    }
}
