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

    /// <param name="risks">By profile.</param>
    public static byte[] Make(OddsRow row, StageTables[] stages, byte[] risks)
    {
        // The last table is read as a whole vector too.
        var (bounds, start) = (new byte[stages.Length + stages.Sum(BytesOf) + RouteTables.Longest], stages.Length);
        for (var index = 0; index < stages.Length; index++)
        {
            var stage = stages[index];
            foreach (var (menu, first, count) in stage.Menus)
            {
                for (var move = 0; move < menu.Menu.Chances.Length; move++)
                {
                    var lows = bounds.AsSpan(start + (2 * move * stage.Cells) + first, count);
                    var highs = bounds.AsSpan(start + (((2 * move) + 1) * stage.Cells) + first, count);
                    lows.Fill(byte.MaxValue);
                    for (var profile = 0; profile < menu.Profiles; profile++)
                    {
                        var (threshold, cell) = (row.Thresholds[menu.Offset + (profile * menu.Stride) + move], risks[profile] & (count - 1));
                        lows[cell] = (byte)Math.Min(lows[cell], threshold >> Lottery.FineBits);
                        highs[cell] = (byte)Math.Max(highs[cell], Math.Min(byte.MaxValue, (threshold + uint.MaxValue) >> Lottery.FineBits));
                    }
                }
            }

            bounds[index] = bounds.AsSpan(start, BytesOf(stage)).ContainsAnyExcept((byte)0) ? Open : default;
            start += BytesOf(stage);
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
}
