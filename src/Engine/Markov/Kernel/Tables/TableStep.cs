using System.Runtime.CompilerServices;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Kernel.Tables;

/// <summary>
/// A run of consecutive people, as columns. It is whole blocks, and at most <see cref="WideRandomStream.RunPeople"/>.
/// </summary>
internal readonly unsafe struct PersonRun(byte* codes, byte* risks, ushort* profiles, int size)
{
    public readonly byte* Codes = codes;
    public readonly byte* Risks = risks;
    public readonly ushort* Profiles = profiles;
    public readonly int Size = size;
}

/// <summary>
/// Takes a run of people through one step. Only those whose random top byte is not enough, about 1 in 256 for each open
/// move, are decided one by one.
/// </summary>
/// <remarks>Each loop is a method of its own, so that its values stay in registers.</remarks>
[SkipLocalsInit]
internal readonly unsafe struct TableStep<TBytes, T>
    where TBytes : IBytes<T>
    where T : unmanaged
{
    public const int ScratchBytes = (14 * Column) + WideRandomStream.Slack;

    private const int Column = WideRandomStream.RunPeople + WideRandomStream.Slack;
    private const MethodImplOptions Loop = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private readonly ulong* thresholds;
    private readonly int* counts;
    private readonly int kinds;
    private readonly byte* scratch;

    public TableStep(byte* scratch, ulong* thresholds, int* counts, int kinds)
    {
        this.scratch = CacheLine.FirstIn(scratch);
        this.thresholds = thresholds;
        this.counts = counts;
        this.kinds = kinds;
    }

    // The scratch memory in columns, each with room for a run.
    private byte* Numbers => scratch;

    private byte* Exits => scratch + Column;

    private byte* Cells => scratch + (2 * Column);

    private byte* GatheredCodes => scratch + (3 * Column);

    private ulong* Marked => (ulong*)(scratch + (4 * Column));

    private ulong* Counters => (ulong*)(scratch + (5 * Column));

    private ushort* Listed => (ushort*)(scratch + (6 * Column));

    private ushort* Slots => (ushort*)(scratch + (8 * Column));

    private uint* Fine => (uint*)(scratch + (10 * Column));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(in PersonRun run, StepTables step, byte* bounds, in WideRandomStream stream)
    {
        fixed (
            byte* exitOf = step.ExitOf,
                cellOf = step.CellOf,
                change = step.Change
        )
        {
            var gathering = stream.IsOneGroup
                ? Gathering.Of<TBytes, T>(run, exitOf, Counters, GatheredCodes, cellOf is null ? null : Cells)
                : Gathering.Everyone(run);
            if (gathering.Size == 0)
            {
                return;
            }

            stream.Fill(gathering.Counters, gathering.Size, Numbers);
            Decide(
                gathering.Codes,
                cellOf is null ? gathering.Codes : FindCells(gathering, cellOf),
                gathering.Size,
                step,
                bounds,
                exitOf
            );
            var undecided = PersonBitSet.List(Marked, gathering.Size, Listed);
            if (undecided > 0)
            {
                Resolve(run, gathering.SlotsOf(Listed, undecided, Slots), undecided, step, exitOf, stream);
            }

            if (kinds == 1 && gathering.IsEveryone)
            {
                Move(run.Codes, run.Size, change);
                ExitCounting.Add<TBytes, T>((T*)Exits, (T*)(Exits + run.Size), step.Counters, counts);
            }
            else
            {
                var movers = ListMovers(gathering.Size);
                MoveOneByOne(run, gathering.SlotsOf(Listed, movers, Slots), movers, step, change);
            }
        }
    }

    [MethodImpl(Loop)]
    private byte* FindCells(in Gathering people, byte* cellOf)
    {
        T first = TBytes.Table(cellOf);
        T mask = TBytes.Table(cellOf + LayoutTables.Longest);
        byte* codes = people.Codes;
        byte* risks = people.Risks;
        byte* cells = Cells;
        for (nint i = 0, size = people.Size; i < size; i += sizeof(T))
        {
            var code = *(T*)(codes + i);
            *(T*)(cells + i) = TBytes.Add(
                TBytes.LookUp(first, code),
                TBytes.And(TBytes.LookUp(mask, code), *(T*)(risks + i))
            );
        }

        return cells;
    }

    /// <summary>Writes the exit of everyone whose top byte settles it, and marks the others.</summary>
    [MethodImpl(Loop)]
    private void Decide(byte* codes, byte* cells, nint size, StepTables step, byte* bounds, byte* exitOf)
    {
        byte* numbers = Numbers;
        byte* exits = Exits;

        // The last move comes first, so that each person is left with the first whose threshold is above their number.
        for (var move = step.Moves - 1; move >= 0; move--)
        {
            T lows = TBytes.Table(bounds + (2 * move * step.Cells));
            T highs = TBytes.Table(bounds + (((2 * move) + 1) * step.Cells));
            T exitTable = TBytes.Table(exitOf + (move * LayoutTables.Longest));

            var marks = (byte*)Marked;
            if (move == step.Moves - 1)
            {
                for (nint i = 0; i < size; i += sizeof(T), marks += sizeof(T) / 8)
                {
                    T cell = *(T*)(cells + i);
                    *(T*)(exits + i) = TBytes.Decide(
                        *(T*)(numbers + i),
                        TBytes.LookUp(lows, cell),
                        TBytes.LookUp(highs, cell),
                        TBytes.LookUp(exitTable, *(T*)(codes + i)),
                        default,
                        out var undecided
                    );
                    PersonBitSet.Write<T>(marks, undecided);
                }
            }
            else
            {
                for (nint i = 0; i < size; i += sizeof(T), marks += sizeof(T) / 8)
                {
                    T cell = *(T*)(cells + i);
                    *(T*)(exits + i) = TBytes.Decide(
                        *(T*)(numbers + i),
                        TBytes.LookUp(lows, cell),
                        TBytes.LookUp(highs, cell),
                        TBytes.LookUp(exitTable, *(T*)(codes + i)),
                        *(T*)(exits + i),
                        out var undecided
                    );
                    PersonBitSet.Write<T>(marks, PersonBitSet.Read<T>(marks) | undecided);
                }
            }
        }
    }

    /// <summary>Writes the exits of those listed, from all 40 bits of their random numbers.</summary>
    [MethodImpl(Loop)]
    private void Resolve(
        in PersonRun run,
        ushort* slots,
        nint count,
        StepTables step,
        byte* exitOf,
        in WideRandomStream stream
    )
    {
        stream.Refine(slots, (int)count, Fine);
        var self = this;
        var people = run;
        var stride = step.Moves + 1;
        fixed (ThresholdLocator* locators = step.Locators)
        {
            for (nint i = 0; i < count; i++)
            {
                nint at = self.Listed[i];
                nint slot = slots[i];
                nint code = people.Codes[slot];
                var own =
                    self.thresholds
                    + (uint)(locators[code].Offset + ((people.Profiles[slot] & locators[code].ProfileMask) * stride));
                var number = ((ulong)self.Numbers[at] << RandomStream.FineBits) | self.Fine[i];
                var move = stride == 2 ? (*own <= number ? 1 : 0) : ThresholdBytes.Passed(own, stride, number);
                self.Exits[at] = exitOf[(move * LayoutTables.Longest) + code];
            }
        }
    }

    [MethodImpl(Loop)]
    private void Move(byte* codes, nint size, byte* change)
    {
        var table = TBytes.Table(change);
        for (T* code = (T*)codes, exit = (T*)Exits; code < codes + size; code += 2, exit += 2)
        {
            code[0] = TBytes.Add(code[0], TBytes.LookUp(table, exit[0]));
            code[1] = TBytes.Add(code[1], TBytes.LookUp(table, exit[1]));
        }
    }

    [MethodImpl(Loop)]
    private int ListMovers(int size)
    {
        var marks = (byte*)Marked;
        for (byte* exits = Exits, end = exits + size; exits < end; exits += sizeof(T), marks += sizeof(T) / 8)
        {
            PersonBitSet.Write<T>(marks, TBytes.Bits(TBytes.Below(default, *(T*)exits)));
        }

        return PersonBitSet.List(Marked, size, Listed);
    }

    [MethodImpl(Loop)]
    private void MoveOneByOne(in PersonRun run, ushort* slots, nint count, StepTables step, byte* change)
    {
        var self = this;
        var people = run;
        fixed (int* counters = step.Counters)
        {
            for (nint i = 0; i < count; i++)
            {
                nint exit = self.Exits[self.Listed[i]];
                nint slot = slots[i];
                people.Codes[slot] += change[exit];
                self.counts[(uint)(counters[exit] + (people.Profiles[slot] & (self.kinds - 1)))]++;
            }
        }
    }
}
