using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using PdSim.Engine.Randomness;
using PdSim.Numerics.Randomness;
using Eight = System.Runtime.Intrinsics.Vector256<uint>;

namespace PdSim.Engine.Markov.Kernel;

/// <summary>
/// <see cref="WidePhilox{TWidth, T}"/> for AVX2, with eight words to a vector, since its 16 registers cannot hold
/// enough counters at four.
/// </summary>
/// <remarks>
/// Taking the high halves of the products swaps the middle two of every four lanes. So the second and fourth words
/// always lie in that swapped order, and two rounds put every word back where it was.
/// </remarks>
[SkipLocalsInit]
internal static unsafe class PackedPhilox
{
    // Which two of four lanes a shuffle takes from each vector.
    private const byte EvenLanes = 0b10_00_10_00;
    private const byte OddLanes = 0b11_01_11_01;
    private const byte SwapMiddle = 0b11_01_10_00;

    /// <summary>Writes the top bytes of a block of people for each 8 counters, 2 blocks at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(in WideRandomStream stream, ulong* counters, int blocks, byte* numbers)
    {
        var keys = stackalloc uint[2 * Philox.Rounds];
        var shared = stackalloc SharedRounds[WideRandomStream.RunBlocks];
        SharedRounds.Prepare(stream, blocks, keys, shared);
        nint step = stream.OriginStep;
        var first = Vector256.Create(Philox.FirstMultiplier);
        var second = Vector256.Create(Philox.SecondMultiplier);
        for (; blocks > 0; blocks -= 2, counters += 16, shared += 2 * step, numbers += 2 * RandomStream.BlockPeople)
        {
            var a = Words.AfterTwoRounds(counters, shared, keys, first, second);
            var b = Words.AfterTwoRounds(counters + 8, shared + step, keys, first, second);
            for (var key = keys + 4; key < keys + (2 * Philox.Rounds); key += 8)
            {
                Round(ref a, ref b, key, first, second);
                Round(ref a, ref b, key + 2, first, second);
                Round(ref a, ref b, key + 4, first, second);
                Round(ref a, ref b, key + 6, first, second);
            }

            a.Store((Eight*)numbers);
            b.Store((Eight*)(numbers + RandomStream.BlockPeople));
        }
    }

    /// <summary>
    /// Writes the <see cref="RandomStream.FinePart"/> of people of one group, on to a multiple of 16.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Refine(in WideRandomStream stream, ushort* slots, int count, uint* parts)
    {
        var origin = *stream.Origins;
        var keys = stackalloc uint[2 * Philox.Rounds];
        SharedRounds.WriteKeys(stream.Key, keys);
        var first = Vector256.Create(Philox.FirstMultiplier);
        var second = Vector256.Create(Philox.SecondMultiplier);
        for (; count > 0; count -= 16, slots += 16, parts += 16)
        {
            var firstPerson = Vector256.Create(origin.PersonAtFirstSlot);
            var a = new Words
            {
                C0 = (Avx2.ConvertToVector256Int32(slots) + firstPerson).AsUInt32(),
                C1 = Vector256.Create(origin.When),
                C2 = Vector256.Create(origin.EntryAge),
                C3 = Eight.One,
            };
            var b = a with { C0 = (Avx2.ConvertToVector256Int32(slots + 8) + firstPerson).AsUInt32() };
            for (var key = keys; key < keys + (2 * Philox.Rounds); key += 4)
            {
                Round(ref a, ref b, key, first, second);
                Round(ref a, ref b, key + 2, first, second);
            }

            a.C0.Store(parts);
            b.C0.Store(parts + 8);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Round(ref Words a, ref Words b, uint* key, Eight first, Eight second)
    {
        var k0 = Vector256.Create(key[0]);
        var k1 = Vector256.Create(key[1]);
        a.Round(k0, k1, first, second);
        b.Round(k0, k1, first, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Eight HighHalves(Eight words, Eight multiplier)
    {
        var even = Avx2.Multiply(words, multiplier);
        var odd = Avx2.Multiply((words.AsUInt64() >> 32).AsUInt32(), multiplier);
        return Avx.Shuffle(even.AsSingle(), odd.AsSingle(), OddLanes).AsUInt32();
    }

    private struct Words
    {
        public Eight C0;
        public Eight C1;
        public Eight C2;
        public Eight C3;

        // The counters come in the order that interleaving the words will undo.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Words AfterTwoRounds(ulong* counters, SharedRounds* shared, uint* keys, Eight first, Eight second)
        {
            var own = Avx.Shuffle(Vector256.Load((float*)counters), Vector256.Load((float*)(counters + 4)), EvenLanes);
            var c0 = own.AsUInt32() + Vector256.Create(shared->FirstCounter);
            var c2 = HighHalves(c0, first) ^ Vector256.Create(keys[1]);
            return new Words
            {
                C0 = HighHalves(c2, second) ^ Vector256.Create(shared->Into0),
                C1 = c2 * second,
                C2 = (c0 * first) ^ Vector256.Create(shared->Into2),
                C3 = Vector256.Create(shared->C3),
            };
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Round(Eight k0, Eight k1, Eight first, Eight second)
        {
            var into0 = C1 ^ k0;
            var into2 = C3 ^ k1 ^ HighHalves(C0, first);
            C3 = C0 * first;
            C1 = C2 * second;
            C0 = into0 ^ HighHalves(C2, second);
            C2 = into2;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(Eight* block)
        {
            var c1 = Avx2.Shuffle(C1, SwapMiddle);
            var c3 = Avx2.Shuffle(C3, SwapMiddle);
            block[0] = Avx2.UnpackLow(C0, c1);
            block[1] = Avx2.UnpackHigh(C0, c1);
            block[2] = Avx2.UnpackLow(C2, c3);
            block[3] = Avx2.UnpackHigh(C2, c3);
        }
    }
}
