using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PdSim.Engine;

/// <summary>Gives what <see cref="ScalarKernel"/> gives, by finding the few who might move with vectors and handling only those.</summary>
/// <remarks>
/// A run of people goes through all steps while it is in the nearest cache. Deciding and moving are separate loops,
/// with no branch that depends on luck, so that the processor can work on many people at once.
/// </remarks>
[SkipLocalsInit]
internal sealed unsafe class VectorKernel : IKernel
{
    public const int RunPeople = 4096;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make(Crowd crowd, Lottery moment, ulong[] keys, byte[] classOfProfile)
    {
        var arrival = crowd.Segment.Arrival;
        var entry = crowd.Plan.EntryAt(arrival.Group.Cycle);
        Span<ushort> buffer = stackalloc ushort[RunPeople];
        for (var start = 0; start < crowd.People.Length; start += RunPeople)
        {
            var profiles = buffer[..Math.Min(RunPeople, crowd.People.Length - start)];
            profiles.Clear();
            for (var trait = 0; trait < keys.Length; trait++)
            {
                var flag = (ushort)(1 << entry.Schedule.BitOfTrait[trait]);
                TraitDrawing.Draw(profiles, moment with { Key = keys[trait] }, crowd.Segment.FirstPerson + start, arrival.Row.PrevalenceOf(entry, trait), flag);
            }

            var people = crowd.People.Slice(start, profiles.Length);
            var classes = crowd.Classes.Slice(start, profiles.Length);
            var narrow = MemoryMarshal.Cast<ushort, Vector<ushort>>(profiles);
            var wide = MemoryMarshal.Cast<int, Vector<uint>>(people);
            for (var i = 0; i < narrow.Length; i++)
            {
                Vector.Widen(narrow[i], out wide[2 * i], out wide[(2 * i) + 1]);
            }

            for (var i = 0; i < profiles.Length; i++)
            {
                classes[i] = classOfProfile[profiles[i]];
            }
        }

        // The slots after the last person take the class of the dead, which no sieve lets through.
        crowd.Classes[crowd.Segment.People..].Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(Crowd crowd, OddsRow row, Lottery moment, ulong[] keys, Span<int> counts)
    {
        var (route, profileBits) = (row.Route, int.Log2(crowd.Plan.Profiles));
        var buffer = stackalloc byte[RunPeople + WideLottery.Slack];
        var numbers = WideLottery.Aligned(buffer);
        var movers = stackalloc ushort[(2 * RunPeople) + WideLottery.Slack];
        var taken = stackalloc int[RunPeople];
        var fine = stackalloc ulong[RunPeople + WideLottery.Slack];
        var undecided = stackalloc ushort[RunPeople + WideLottery.Slack];
        var isDecided = stackalloc byte[RunPeople + WideLottery.Slack];
        fixed (int* everyone = crowd.People, tally = counts, next = route.Next)
        fixed (byte* allClasses = crowd.Classes, sieves = row.Sieves)
        fixed (ulong* thresholds = row.Thresholds)
        fixed (Exit* exits = route.Exits)
        {
            for (var start = 0; start < crowd.Segment.People; start += RunPeople)
            {
                var (size, firstPerson) = (Math.Min(RunPeople, crowd.Segment.People - start), crowd.Segment.FirstPerson + start);
                var people = everyone + start;
                var classes = allClasses + start;
                var (unsettled, settlesEveryone) = (0, route.EveryoneChanges);
                for (var index = 0; index < keys.Length; index++)
                {
                    var sieve = sieves + (index * Sieve.Bytes);
                    if ((((ulong*)sieve)[0] | ((ulong*)sieve)[1]) == 0)
                    {
                        continue;
                    }

                    var (stage, lottery) = (route.Stages[index], moment with { Key = keys[index] });
                    var candidates = movers + unsettled;
                    WideLottery.Fill(lottery, firstPerson, size, numbers);
                    var found = WideLottery.Sift(numbers, classes, sieve, size, candidates);
                    if (found == 0)
                    {
                        continue;
                    }

                    fixed (Gate* gates = stage.Gates)
                    {
                        var choices = new Choices(people, numbers, candidates, gates, thresholds, profileBits);
                        DecideByTopBytes(choices, stage.Stride, found, taken, isDecided);
                        if (WideLottery.FindZeros(isDecided, found, undecided) is var left and > 0)
                        {
                            DecideByWholeNumbers(choices, undecided, left, taken, lottery, firstPerson, fine);
                        }
                    }

                    Move(people, classes, candidates, taken, found, exits, tally, crowd.Plan.Groups - 1);
                    unsettled += stage.LeavesUnsettled ? found : 0;
                    (unsettled, settlesEveryone) = settlesEveryone || unsettled > RunPeople / 2 ? (0, true) : (unsettled, false);
                }

                if (settlesEveryone || unsettled > 0)
                {
                    Settle(people, next, profileBits, settlesEveryone ? null : movers, settlesEveryone ? size : unsettled);
                }
            }
        }
    }

    /// <summary>Writes each candidate's exit. It is undecided where a threshold falls among the numbers that have their top byte.</summary>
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
                var gate = choices.Gates + (uint)(person >> choices.ProfileBits);
                var ahead = choices.Thresholds[(uint)(gate->Offset + (2 * (person & gate->ProfileMask)))] - 1 - ((ulong)choices.Numbers[slot] << Lottery.FineBits);
                taken[i] = gate->FirstExit + (int)(ahead >> 63);
                isDecided[i] = (byte)(ahead >> Lottery.FineBits == 0 ? 0 : 1);
            }

            return;
        }

        for (nint i = 0; i < count; i++)
        {
            nint slot = choices.Candidates[i];
            var own = choices.ThresholdsOf(slot, out var gate);
            var low = (ulong)choices.Numbers[slot] << Lottery.FineBits;
            var move = Passed(own, gate->Stride, low);
            taken[i] = gate->FirstExit + move;
            isDecided[i] = (byte)((own[move] - low) >> Lottery.FineBits == 0 ? 0 : 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DecideByWholeNumbers(in Choices choices, ushort* undecided, int count, int* taken, Lottery lottery, int firstPerson, ulong* fine)
    {
        for (var i = 0; i < count; i++)
        {
            fine[i] = (uint)(firstPerson + choices.Candidates[undecided[i]]);
        }

        WideLottery.Refine(lottery, fine, count);
        for (var i = 0; i < count; i++)
        {
            nint slot = choices.Candidates[undecided[i]];
            var own = choices.ThresholdsOf(slot, out var gate);
            taken[undecided[i]] = gate->FirstExit + Passed(own, gate->Stride, ((ulong)choices.Numbers[slot] << Lottery.FineBits) | (uint)fine[i]);
        }
    }

    /// <summary>How many of the rising thresholds a number has reached. It never reaches the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Passed(ulong* thresholds, int count, ulong number)
    {
        var passed = 0;
        for (; count > Route.WidestPadded + 1; count -= count / 2)
        {
            passed += (count / 2) & -(thresholds[passed + (count / 2) - 1] <= number ? 1 : 0);
        }

        for (ulong* next = thresholds + passed, last = next + count - 1; next < last; next++)
        {
            passed += *next <= number ? 1 : 0;
        }

        return passed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Move(int* people, byte* classes, ushort* candidates, int* taken, int count, Exit* exits, int* counts, int groupMask)
    {
        for (nint i = 0; i < count; i++)
        {
            nint slot = candidates[i];
            var exit = exits + (uint)taken[i];
            var person = people[slot];
            people[slot] = person + exit->PersonChange;
            classes[slot] ^= (byte)exit->ClassChange;
            counts[(uint)(exit->Counter + (person & groupMask))]++;
        }
    }

    /// <summary>Puts people on the course that begins their next cycle: those listed, or else the first so many.</summary>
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
    private readonly struct Choices(int* people, byte* numbers, ushort* candidates, Gate* gates, ulong* thresholds, int profileBits)
    {
        public readonly int* People = people;
        public readonly byte* Numbers = numbers;
        public readonly ushort* Candidates = candidates;
        public readonly Gate* Gates = gates;
        public readonly ulong* Thresholds = thresholds;
        public readonly int ProfileBits = profileBits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ulong* ThresholdsOf(nint slot, out Gate* gate)
        {
            var person = People[slot];
            gate = Gates + (uint)(person >> ProfileBits);
            return Thresholds + (uint)(gate->Offset + ((person & gate->ProfileMask) * gate->Stride));
        }
    }
}
