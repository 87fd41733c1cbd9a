namespace PdSim.Numerics.Optimisation;

/// <summary>
/// Closes in on a change of sign, by false position with the Illinois correction. It asks for one value at a time, so
/// that many searches can share a batch.
/// </summary>
/// <param name="isWhole">
/// Whether only whole numbers may be tried. The root is then the first of them past the change.
/// </param>
internal sealed class RootBracket(double low, double atLow, double high, double atHigh, double tolerance, bool isWhole)
{
    private int lastMoved;
    private int steps;

    public bool IsClosed =>
        high - low <= (isWhole ? 1 : Math.Max(tolerance, 4e-16 * Math.Max(Math.Abs(low), Math.Abs(high))));

    public double Root => isWhole ? high : FalsePosition;

    /// <summary>Every fourth step halves the bracket, since false position creeps towards a jump.</summary>
    public double Next =>
        isWhole ? Math.Floor((low + high) / 2)
        : steps % 4 == 3 ? low + ((high - low) / 2)
        : Math.Min(Math.Max(FalsePosition, low + (tolerance / 2)), high - (tolerance / 2));

    private double FalsePosition => low == high ? low : low + ((high - low) * atLow / (atLow - atHigh));

    /// <summary>Takes the function's value at <see cref="Next"/>.</summary>
    public void Take(double value)
    {
        var at = Next;
        steps++;
        if (value == 0)
        {
            low = at;
            high = at;
        }
        else if (value > 0 == atLow > 0)
        {
            low = at;
            atLow = value;
            atHigh = lastMoved < 0 ? atHigh / 2 : atHigh;
            lastMoved = -1;
        }
        else
        {
            high = at;
            atHigh = value;
            atLow = lastMoved > 0 ? atLow / 2 : atLow;
            lastMoved = 1;
        }
    }
}
