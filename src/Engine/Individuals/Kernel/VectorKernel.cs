using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PdSim.Engine;

/// <summary>Gives what <see cref="ScalarKernel"/> gives, by finding the few who might move with vectors and handling only those.</summary>
/// <remarks>A run of people goes through all steps while it is in the nearest cache.</remarks>
[SkipLocalsInit]
internal sealed unsafe class VectorKernel : IKernel
{
    private const int RunPeople = 4096;
    private const ulong FineRange = 1UL << Lottery.FineBits;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawTrait(Crowd crowd, Lottery lottery, ReadOnlySpan<ulong> thresholds, int bit)
    {
        var numbers = stackalloc byte[RunPeople];
        for (var start = 0; start < crowd.Profiles.Length && thresholds is not [0]; start += RunPeople)
        {
            var profiles = crowd.Profiles.Slice(start, Math.Min(RunPeople, crowd.Profiles.Length - start));
            var firstPerson = crowd.Segment.FirstPerson + start;
            WideLottery.Fill(lottery, firstPerson, profiles.Length, numbers);
            var tops = new ReadOnlySpan<byte>(numbers, profiles.Length);
            if (thresholds is [var threshold and < Lottery.Certain] && Vector.IsHardwareAccelerated)
            {
                SetTrait(profiles, tops, lottery, firstPerson, threshold, (ushort)(1 << bit));
                continue;
            }

            for (var i = 0; i < profiles.Length; i++)
            {
                var (own, low) = (thresholds[profiles[i] & (thresholds.Length - 1)], (ulong)tops[i] << Lottery.FineBits);
                var has = own - low < FineRange ? (low | lottery.FinePart(firstPerson + i)) < own : low < own;
                profiles[i] |= (ushort)((has ? 1 : 0) << bit);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(Crowd crowd, OddsRow row, Lottery moment, ulong[] keys, int groups, Span<int> counts)
    {
        var route = row.Route;
        var numbers = stackalloc byte[RunPeople];
        var movers = stackalloc ushort[(2 * RunPeople) + WideLottery.Slack];
        var undecided = stackalloc ushort[RunPeople + 1];
        fixed (int* courses = crowd.Courses, tally = counts, next = route.Next)
        fixed (ushort* profiles = crowd.Profiles)
        fixed (byte* classes = crowd.Classes, sieves = row.Sieves)
        fixed (ulong* thresholds = row.Thresholds)
        fixed (Exit* exits = route.Exits)
        {
            for (var start = 0; start < crowd.Classes.Length; start += RunPeople)
            {
                var slots = Math.Min(RunPeople, crowd.Classes.Length - start);
                var run = new Run(courses + start, profiles + start, classes + start, numbers, thresholds, exits, tally, groups - 1);
                var (listed, isListWhole) = (0, !route.EveryoneChanges);
                for (var stage = 0; stage < keys.Length; stage++)
                {
                    var sieve = sieves + (stage * Sieve.Bytes);
                    if ((((ulong*)sieve)[0] | ((ulong*)sieve)[1]) == 0)
                    {
                        continue;
                    }

                    var (lottery, firstPerson) = (moment with { Key = keys[stage] }, crowd.Segment.FirstPerson + start);
                    (listed, isListWhole) = listed > RunPeople ? (0, false) : (listed, isListWhole);
                    WideLottery.Fill(lottery, firstPerson, slots, numbers);
                    var found = WideLottery.Sift(numbers, run.Classes, sieve, slots, movers + listed);
                    fixed (Gate* gates = route.Stages[stage].Gates)
                    {
                        var left = MoveByTopBytes(run, gates, route.Stages[stage].Stride, movers + listed, found, undecided);
                        MoveByWholeNumbers(run, gates, undecided, left, lottery, firstPerson);
                    }

                    listed += found;
                }

                if (route.MoversChange)
                {
                    Settle(run.Courses, next, isListWhole && listed < slots / 2 ? movers : null, listed, Math.Min(slots, crowd.Segment.People - start));
                }
            }
        }
    }

    private static void SetTrait(Span<ushort> profiles, ReadOnlySpan<byte> tops, Lottery lottery, int firstPerson, ulong threshold, ushort flag)
    {
        var top = (byte)(threshold >> Lottery.FineBits);
        var wide = MemoryMarshal.Cast<ushort, Vector<ushort>>(profiles);
        var bytes = MemoryMarshal.Cast<byte, Vector<byte>>(tops);
        for (var i = 0; i < bytes.Length; i++)
        {
            Vector.Widen(Vector.AsVectorSByte(Vector.LessThan(bytes[i], new Vector<byte>(top))), out var lower, out var upper);
            wide[2 * i] |= Vector.AsVectorUInt16(lower) & new Vector<ushort>(flag);
            wide[(2 * i) + 1] |= Vector.AsVectorUInt16(upper) & new Vector<ushort>(flag);
        }

        for (var i = 0; (uint)threshold != 0 && tops[i..].IndexOf(top) is var gap and >= 0; i++)
        {
            i += gap;
            profiles[i] |= (ushort)(flag * (lottery.FinePart(firstPerson + i) < (uint)threshold ? 1 : 0));
        }
    }

    /// <summary>Moves the candidates whom their top byte decides, with no branch that depends on luck. Lists the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int MoveByTopBytes(in Run shared, Gate* gates, int stride, ushort* candidates, int count, ushort* undecided)
    {
        var run = shared;
        var left = undecided;
        for (var end = candidates + count; candidates < end; candidates++)
        {
            nint person = *candidates;
            var gate = gates + run.Courses[person];
            var own = run.Thresholds + gate->Offset + ((run.Profiles[person] & gate->ProfileMask) * gate->Stride);
            var low = (ulong)run.Numbers[person] << Lottery.FineBits;
            var move = stride == 2 ? (own[0] <= low ? 1 : 0) : Passed(own, gate->Stride, low);
            var isDecided = own[move] - low >= FineRange ? 1 : 0;
            *left = (ushort)person;
            left += 1 - isDecided;
            run.Take(person, (gate->FirstExit + move) & -isDecided);
        }

        return (int)(left - undecided);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void MoveByWholeNumbers(in Run run, Gate* gates, ushort* people, int count, Lottery lottery, int firstPerson)
    {
        for (var end = people + count; people < end; people++)
        {
            int person = *people;
            var gate = gates + run.Courses[person];
            var own = run.Thresholds + gate->Offset + ((run.Profiles[person] & gate->ProfileMask) * gate->Stride);
            var number = ((ulong)run.Numbers[person] << Lottery.FineBits) | lottery.FinePart(firstPerson + person);
            run.Take(person, gate->FirstExit + Passed(own, gate->Stride, number));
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

        for (int i = passed, last = passed + count - 1; i < last; i++)
        {
            passed += thresholds[i] <= number ? 1 : 0;
        }

        return passed;
    }

    /// <summary>Puts people on the course that begins their next cycle: those listed, or else everyone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Settle(int* courses, int* next, ushort* movers, int listed, int people)
    {
        if (movers is null)
        {
            for (var end = courses + people; courses < end; courses++)
            {
                *courses = next[*courses];
            }

            return;
        }

        for (var end = movers + listed; movers < end; movers++)
        {
            courses[*movers] = next[courses[*movers]];
        }
    }

    /// <summary>The columns of a run of people, and the tables that they read.</summary>
    private readonly struct Run(int* courses, ushort* profiles, byte* classes, byte* numbers, ulong* thresholds, Exit* exits, int* counts, int groupMask)
    {
        public readonly int* Courses = courses;
        public readonly ushort* Profiles = profiles;
        public readonly byte* Classes = classes;
        public readonly byte* Numbers = numbers;
        public readonly ulong* Thresholds = thresholds;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(nint person, int exit)
        {
            var taken = exits + exit;
            Courses[person] += taken->CourseChange;
            Classes[person] ^= (byte)taken->ClassChange;
            counts[taken->Counter + (Profiles[person] & groupMask)]++;
        }
    }
}
