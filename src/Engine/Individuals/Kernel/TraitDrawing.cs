using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PdSim.Engine;

/// <summary>Gives a run of new people their traits, one trait at a time.</summary>
[SkipLocalsInit]
internal static unsafe class TraitDrawing
{
    /// <param name="profiles">Whole blocks of people.</param>
    /// <param name="prevalence">One threshold, or one for each profile of the earlier traits.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Draw(Span<ushort> profiles, Lottery lottery, int firstPerson, ReadOnlySpan<ulong> prevalence, ushort flag)
    {
        var buffer = stackalloc byte[VectorKernel.RunPeople + WideLottery.Slack];
        var numbers = WideLottery.Aligned(buffer);
        var undecided = stackalloc ushort[VectorKernel.RunPeople + WideLottery.Slack];
        var fine = stackalloc ulong[VectorKernel.RunPeople + WideLottery.Slack];
        WideLottery.Fill(lottery, firstPerson, profiles.Length, numbers);
        var count = prevalence is [var same and < Lottery.Certain] && Vector.IsHardwareAccelerated
            ? ByTopBytes(profiles, numbers, (byte)(same >> Lottery.FineBits), flag, undecided)
            : ByTopBytes(profiles, numbers, prevalence, flag, undecided);
        for (var i = 0; i < count; i++)
        {
            fine[i] = (uint)(firstPerson + undecided[i]);
        }

        WideLottery.Refine(lottery, fine, count);
        for (var i = 0; i < count; i++)
        {
            ref var profile = ref profiles[undecided[i]];
            profile |= (ushort)(flag & -((uint)fine[i] < (uint)prevalence[profile & (prevalence.Length - 1)] ? 1 : 0));
        }
    }

    /// <returns>How many have the prevalence's own top byte, and so are undecided.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ByTopBytes(Span<ushort> profiles, byte* tops, byte top, ushort flag, ushort* undecided)
    {
        var wide = MemoryMarshal.Cast<ushort, Vector<ushort>>(profiles);
        var bytes = (Vector<byte>*)tops;
        for (var i = 0; i < wide.Length / 2; i++)
        {
            Vector.Widen(Vector.AsVectorSByte(Vector.LessThan(bytes[i], new Vector<byte>(top))), out var lower, out var upper);
            wide[2 * i] |= Vector.AsVectorUInt16(lower) & new Vector<ushort>(flag);
            wide[(2 * i) + 1] |= Vector.AsVectorUInt16(upper) & new Vector<ushort>(flag);
            bytes[i] ^= new Vector<byte>(top);
        }

        return WideLottery.FindZeros(tops, profiles.Length, undecided);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ByTopBytes(Span<ushort> profiles, byte* tops, ReadOnlySpan<ulong> prevalence, ushort flag, ushort* undecided)
    {
        var count = 0;
        for (var i = 0; i < profiles.Length; i++)
        {
            var top = (int)(prevalence[profiles[i] & (prevalence.Length - 1)] >> Lottery.FineBits);
            profiles[i] |= (ushort)(flag & -(tops[i] < top ? 1 : 0));
            if (tops[i] == top)
            {
                undecided[count++] = (ushort)i;
            }
        }

        return count;
    }
}
