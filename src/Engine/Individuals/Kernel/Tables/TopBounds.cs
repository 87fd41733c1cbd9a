namespace PdSim.Engine;

/// <summary>What a number's top byte says of a row's thresholds: for each step and move, a table of low bounds by cell, then one of high bounds.</summary>
/// <remarks>
/// A byte under the low bound is under the threshold of everyone in the cell, and one that reaches the high bound is past it.
/// Between them is doubt. A high bound of 255 is never reached.
/// </remarks>
internal static class TopBounds
{
    /// <summary>The tables follow a byte for each step, which is this if anyone can move in it.</summary>
    public const byte Open = 1;

    public static int BytesOf(StageTables stage) => 2 * stage.Moves * stage.Cells;

    /// <summary>With room for the last table to be read as a whole vector too.</summary>
    public static int BytesOf(PassageTables passage) => passage.Stages.Length + passage.BoundBytes + RouteTables.Longest;

    /// <param name="risks">By profile.</param>
    public static byte[] Make(OddsRow row, PassageTables passage, byte[] risks)
    {
        var (stages, thresholds) = (passage.Stages, row.Thresholds);
        var (bounds, start) = (new byte[BytesOf(passage)], stages.Length);
        for (var index = 0; index < stages.Length; start += BytesOf(stages[index++]))
        {
            var (stage, any) = (stages[index], 0UL);
            foreach (var (menu, first, count) in stage.Menus)
            {
                for (var move = 0; move < menu.Menu.Chances.Length; move++)
                {
                    var cell = start + (2 * move * stage.Cells) + first;
                    if (menu.Profiles == 1)
                    {
                        var threshold = thresholds[menu.Offset + move];
                        (bounds[cell], bounds[cell + stage.Cells], any) = (Thresholds.LowByte(threshold), Thresholds.HighByte(threshold), any | threshold);
                    }
                    else
                    {
                        any |= Enclose(thresholds.AsSpan(menu.Offset + move), menu.Stride, risks.AsSpan(0, menu.Profiles), bounds.AsSpan(cell, count), bounds.AsSpan(cell + stage.Cells, count));
                    }
                }
            }

            bounds[index] = any == 0 ? default : Open;
        }

        return bounds;
    }

    /// <summary>A profile's rank among all, with its bits in reverse, so that any mask of low bits puts like risks together.</summary>
    public static byte RiskOf(int rank, int profiles)
    {
        var risk = 0;
        for (var (from, to) = (profiles / 2, 1); from > 0 && to < RouteTables.Longest; from /= 2, to *= 2)
        {
            risk |= (rank & from) == 0 ? 0 : to;
        }

        return (byte)risk;
    }

    /// <summary>Bounds each class of risk by all its profiles.</summary>
    /// <returns>0 if every threshold is.</returns>
    private static ulong Enclose(ReadOnlySpan<ulong> thresholds, int stride, ReadOnlySpan<byte> risks, Span<byte> lows, Span<byte> highs)
    {
        var any = 0UL;
        lows.Fill(byte.MaxValue);
        for (var profile = 0; profile < risks.Length; profile++)
        {
            var (threshold, cell) = (thresholds[profile * stride], risks[profile] & (lows.Length - 1));
            (lows[cell], highs[cell], any) = (Math.Min(lows[cell], Thresholds.LowByte(threshold)), Math.Max(highs[cell], Thresholds.HighByte(threshold)), any | threshold);
        }

        return any;
    }
}
