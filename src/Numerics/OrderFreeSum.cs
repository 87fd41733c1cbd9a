using System.Runtime.CompilerServices;

namespace PdSim.Numerics;

/// <summary>
/// A sum of doubles whose bits do not depend on the order of adding, nor on how the terms were grouped.
/// </summary>
/// <remarks>
/// Each term is cut into pieces of 32 bits at fixed powers of two, and pieces are added as whole numbers with no carry.
/// Only the four highest places are kept, so at least 84 bits of the largest term count (after Demmel and Nguyen 2015).
/// It holds two billion terms.
/// </remarks>
internal struct OrderFreeSum
{
    private const int Places = 4;
    private const int ExponentBias = 1075;

    // The highest place, in steps of 32 bits.
    private long top;
    private Pieces pieces;

    public readonly double Value
    {
        get
        {
            var sum = 0.0;
            foreach (var piece in pieces)
            {
                sum = (sum * (1L << 32)) + piece;
            }
            return sum == 0 ? 0 : Math.ScaleB(sum, (int)((top - (Places - 1)) * 32) - ExponentBias);
        }
    }

    public void Add(double value)
    {
        if (value == 0)
        {
            return;
        }

        var bits = BitConverter.DoubleToInt64Bits(value);
        var exponent = (int)(bits >> 52) & 0x7FF;
        var mantissa = (bits & ((1L << 52) - 1)) | (exponent == 0 ? 0 : 1L << 52);
        var (place, shift) = Math.DivRem(Math.Max(exponent, 1), 32);
        var shifted = (UInt128)mantissa << shift;
        long sign = bits < 0 ? -1 : 1;
        var term = new OrderFreeSum { top = place + 2 };
        term.pieces[0] = sign * (uint)(shifted >> 64);
        term.pieces[1] = sign * (uint)(shifted >> 32);
        term.pieces[2] = sign * (uint)shifted;
        Add(term);
    }

    public void Add(in OrderFreeSum other)
    {
        var own = this;
        top = Math.Max(own.top, other.top);
        for (var place = 0; place < Places; place++)
        {
            pieces[place] = own.PieceAt(top - place) + other.PieceAt(top - place);
        }
    }

    private readonly long PieceAt(long place) => top - place is >= 0 and < Places ? pieces[(int)(top - place)] : 0;

    [InlineArray(Places)]
    private struct Pieces
    {
        private long first;
    }
}
