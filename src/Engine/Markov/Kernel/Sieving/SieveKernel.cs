using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Kernel.Sieving;

/// <summary>The kernel for any model: vectors find the few who might move, and those are handled one by one.</summary>
/// <remarks>
/// A run of people goes through all steps while it is in the L1 cache. Deciding and moving are separate loops, with no
/// branch on a random number, so that the processor can overlap the work on many people.
/// </remarks>
[SkipLocalsInit]
internal sealed unsafe class SieveKernel(CompiledModel compiled, int[] riskRanks) : IKernel
{
    private const int RunPeople = WideRandomStream.RunPeople;

    private readonly byte[] firstClasses = Array.ConvertAll(riskRanks, rank =>
        (byte)(((rank * ModelLayout.Classes / compiled.Profiles) << 4) | compiled.ModelLayout.FirstClass)
    );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make(in PersonBatch batch, ulong[] keys, Memory<int>[] made)
    {
        var classOfProfile = firstClasses;
        Span<ushort> buffer = stackalloc ushort[RunPeople];
        for (var start = 0; start < batch.Slots; start += RunPeople)
        {
            var profiles = buffer[..Math.Min(RunPeople, batch.Slots - start)];
            TraitDrawing.Draw(profiles, compiled, batch, start, keys, made);
            var classes = Classes(batch).Slice(start, profiles.Length);
            var narrow = MemoryMarshal.Cast<ushort, Vector<ushort>>(profiles);
            var wide = MemoryMarshal.Cast<int, Vector<uint>>(People(batch)[start..]);
            for (var i = 0; i < narrow.Length; i++)
            {
                Vector.Widen(narrow[i], out wide[2 * i], out wide[(2 * i) + 1]);
            }

            for (var i = 0; i < profiles.Length; i++)
            {
                classes[i] = classOfProfile[profiles[i]];
            }
        }

        // The spare slots take the class of the dead, which no sieve lets through.
        batch.ClearSpareSlots(Classes(batch));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(in PersonBatch batch, ThresholdRow row, int cycle, ulong[] keys, Span<int> counts)
    {
        row.Digest ??= Sieve.Make(row, firstClasses);
        var digest = row.Digest;
        var layout = row.Layout;
        var profileBits = int.Log2(compiled.Profiles);
        var buffer = stackalloc byte[RunPeople + WideRandomStream.Slack];
        var numbers = CacheLine.FirstIn(buffer);
        var movers = stackalloc ushort[(2 * RunPeople) + WideRandomStream.Slack];
        var taken = stackalloc int[RunPeople];
        var fine = stackalloc uint[RunPeople];
        var origins = stackalloc StreamOrigin[WideRandomStream.RunBlocks];
        var undecided = stackalloc ushort[RunPeople + WideRandomStream.Slack];
        var isDecided = stackalloc byte[RunPeople + WideRandomStream.Slack];
        fixed (
            int* everyone = People(batch),
                moveCounts = counts,
                next = layout.Next
        )
        fixed (
            byte* allClasses = Classes(batch),
                sieves = digest
        )
        fixed (ulong* thresholds = row.Thresholds)
        fixed (MoveEffect* exits = layout.Exits)
        {
            for (var start = 0; start < batch.Slots; start += RunPeople)
            {
                var size = Math.Min(RunPeople, batch.Slots - start);
                var keyless = WideRandomStream.Of(batch, start, cycle, origins);
                var people = everyone + start;
                var classes = allClasses + start;
                var unsettled = 0;
                var settlesEveryone = layout.EveryoneChanges;
                for (var index = 0; index < keys.Length; index++)
                {
                    var sieve = sieves + (index * Sieve.Bytes);
                    if ((((ulong*)sieve)[0] | ((ulong*)sieve)[1]) == 0)
                    {
                        continue;
                    }

                    var step = layout.Steps[index];
                    var stream = keyless.WithKey(keys[index]);
                    var candidates = movers + unsettled;
                    stream.Fill(null, size, numbers);
                    var found = Sifting.Sift(numbers, classes, sieve, size, candidates);
                    if (found == 0)
                    {
                        continue;
                    }

                    fixed (ThresholdLocator* locators = step.Gates)
                    {
                        var choices = new Choices(people, numbers, candidates, locators, thresholds, profileBits);
                        DecideByTopBytes(choices, step.Stride, found, taken, isDecided);
                        var left = Sifting.FindZeros(isDecided, found, undecided);
                        if (left > 0)
                        {
                            DecideByWholeNumbers(choices, undecided, left, taken, stream, fine);
                        }
                    }

                    Move(people, classes, candidates, taken, found, exits, moveCounts, compiled.Kinds - 1);
                    unsettled += step.LeavesUnsettled ? found : 0;
                    // With many movers, one pass over the whole run is quicker than keeping a list of them.
                    if (settlesEveryone || unsettled > RunPeople / 2)
                    {
                        settlesEveryone = true;
                        unsettled = 0;
                    }
                }

                if (settlesEveryone || unsettled > 0)
                {
                    Settle(
                        people,
                        next,
                        profileBits,
                        settlesEveryone ? null : movers,
                        settlesEveryone ? size : unsettled
                    );
                }
            }
        }
    }

    /// <summary>
    /// Each person's path state times the number of profiles, plus their profile. The limit on memory keeps that below
    /// 2^27.
    /// </summary>
    private static Span<int> People(in PersonBatch batch) => batch.Column<int>(0);

    /// <summary>For the sieve: a class of state in the low half, and a class of risk in the high half.</summary>
    private static Span<byte> Classes(in PersonBatch batch) => batch.Column<byte>(sizeof(int));

    /// <summary>
    /// Writes each candidate's exit from the top byte of their random number. It is left undecided where a threshold
    /// has that same top byte.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DecideByTopBytes(in Choices shared, int stride, nint count, int* taken, byte* isDecided)
    {
        var choices = shared;
        if (stride == 2)
        {
            for (nint i = 0; i < count; i++)
            {
                nint slot = choices.Candidates[i];
                var person = choices.People[slot];
                var locator = choices.Locators + (uint)(person >> choices.ProfileBits);
                var ahead =
                    choices.Thresholds[(uint)(locator->Offset + (2 * (person & locator->ProfileMask)))]
                    - 1
                    - ((ulong)choices.Numbers[slot] << RandomStream.FineBits);
                taken[i] = locator->FirstExit + (int)(ahead >> 63);
                isDecided[i] = (byte)(ahead >> RandomStream.FineBits == 0 ? 0 : 1);
            }

            return;
        }

        for (nint i = 0; i < count; i++)
        {
            nint slot = choices.Candidates[i];
            var own = choices.ThresholdsOf(slot, out var locator);
            var low = (ulong)choices.Numbers[slot] << RandomStream.FineBits;
            var move = ThresholdBytes.Passed(own, locator->Stride, low);
            taken[i] = locator->FirstExit + move;
            isDecided[i] = (byte)((own[move] - low) >> RandomStream.FineBits == 0 ? 0 : 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DecideByWholeNumbers(
        in Choices choices,
        ushort* undecided,
        int count,
        int* taken,
        in WideRandomStream stream,
        uint* fine
    )
    {
        var slots = stackalloc ushort[RunPeople];
        for (var i = 0; i < count; i++)
        {
            slots[i] = choices.Candidates[undecided[i]];
        }

        stream.Refine(slots, count, fine);
        for (var i = 0; i < count; i++)
        {
            nint slot = slots[i];
            var own = choices.ThresholdsOf(slot, out var locator);
            taken[undecided[i]] =
                locator->FirstExit
                + ThresholdBytes.Passed(
                    own,
                    locator->Stride,
                    ((ulong)choices.Numbers[slot] << RandomStream.FineBits) | fine[i]
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Move(
        int* people,
        byte* classes,
        ushort* candidates,
        int* taken,
        int count,
        MoveEffect* exits,
        int* counts,
        int kindMask
    )
    {
        for (nint i = 0; i < count; i++)
        {
            nint slot = candidates[i];
            var exit = exits + (uint)taken[i];
            var person = people[slot];
            people[slot] = person + exit->PersonChange;
            classes[slot] ^= (byte)exit->ClassChange;
            counts[(uint)(exit->Counter + (person & kindMask))]++;
        }
    }

    /// <summary>
    /// Moves people to the path state in which their next cycle begins. With no list, it takes the first
    /// <paramref name="count"/> people.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Settle(int* people, int* next, int profileBits, ushort* listed, int count)
    {
        var profileMask = (1 << profileBits) - 1;
        for (nint i = 0; i < count; i++)
        {
            var person = people + (listed is null ? i : listed[i]);
            *person = (next[(uint)(*person >> profileBits)] << profileBits) | (*person & profileMask);
        }
    }

    /// <summary>The people of a run who might move in one step, and what decides their moves.</summary>
    private readonly struct Choices(
        int* people,
        byte* numbers,
        ushort* candidates,
        ThresholdLocator* locators,
        ulong* thresholds,
        int profileBits
    )
    {
        public readonly int* People = people;
        public readonly byte* Numbers = numbers;
        public readonly ushort* Candidates = candidates;
        public readonly ThresholdLocator* Locators = locators;
        public readonly ulong* Thresholds = thresholds;
        public readonly int ProfileBits = profileBits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong* ThresholdsOf(nint slot, out ThresholdLocator* locator)
        {
            var person = People[slot];
            locator = Locators + (uint)(person >> ProfileBits);
            return Thresholds + (uint)(locator->Offset + ((person & locator->ProfileMask) * locator->Stride));
        }
    }
}
