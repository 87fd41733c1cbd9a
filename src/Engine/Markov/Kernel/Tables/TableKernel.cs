using System.Numerics;
using System.Runtime.CompilerServices;
using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Markov.Individuals;

namespace PdSim.Engine.Markov.Kernel.Tables;

/// <summary>
/// The kernel for a model whose <see cref="LayoutTables"/> fit in a vector: a person's path state is one byte, and a
/// vector of people moves at once.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class TableKernel<TBytes, T>(CompiledModel compiled, LayoutTables tables, int[] riskRanks)
    : IKernel
    where TBytes : IBytes<T>
    where T : unmanaged
{
    private const int RunPeople = WideRandomStream.RunPeople;

    private readonly byte[] riskOfProfile =
    [
        .. riskRanks.Select(rank => TopBounds.RiskOf(rank, compiled.Profiles)),
        .. new byte[LayoutTables.Longest],
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make(in PersonBatch batch, ulong[] keys, Memory<int>[] made)
    {
        for (var start = 0; start < batch.Slots; start += RunPeople)
        {
            var profiles = Profiles(batch).Slice(start, Math.Min(RunPeople, batch.Slots - start));
            TraitDrawing.Draw(profiles, compiled, batch, start, keys, made);
            FindRisks(profiles, Risks(batch)[start..]);
        }

        Codes(batch).Fill(LayoutTables.EntryCode);
        batch.ClearSpareSlots(Codes(batch));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(in PersonBatch batch, ThresholdRow row, int cycle, ulong[] keys, Span<int> counts)
    {
        var cycleGraph = tables[row.Layout];
        row.Digest ??= TopBounds.Make(row, cycleGraph, riskOfProfile);
        var origins = stackalloc StreamOrigin[WideRandomStream.RunBlocks];
        var scratch = stackalloc byte[TableStep<TBytes, T>.ScratchBytes];
        fixed (
            byte* codes = Codes(batch),
                risks = Risks(batch),
                allBounds = row.Digest,
                settled = cycleGraph.Settled
        )
        fixed (ushort* profiles = Profiles(batch))
        fixed (ulong* thresholds = row.Thresholds)
        fixed (int* moveCounts = counts)
        {
            var step = new TableStep<TBytes, T>(scratch, thresholds, moveCounts, compiled.Kinds);
            for (var start = 0; start < batch.Slots; start += RunPeople)
            {
                var run = new PersonRun(
                    codes + start,
                    risks + start,
                    profiles + start,
                    Math.Min(RunPeople, batch.Slots - start)
                );
                var stream = WideRandomStream.Of(batch, start, cycle, origins);
                var bounds = allBounds + keys.Length;
                for (var index = 0; index < keys.Length; index++)
                {
                    if (allBounds[index] == TopBounds.Open)
                    {
                        step.Take(run, cycleGraph.Steps[index], bounds, stream.WithKey(keys[index]));
                    }

                    bounds += TopBounds.BytesOf(cycleGraph.Steps[index]);
                }

                if (settled is not null)
                {
                    Translate(run.Codes, run.Size, settled);
                }
            }
        }
    }

    private static Span<byte> Codes(in PersonBatch batch) => batch.Column<byte>(0);

    private static Span<byte> Risks(in PersonBatch batch) => batch.Column<byte>(1);

    private static Span<ushort> Profiles(in PersonBatch batch) => batch.Column<ushort>(2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Translate(byte* column, nint size, byte* entries)
    {
        var table = TBytes.Table(entries);
        for (var next = (T*)column; next < column + size; next++)
        {
            *next = TBytes.LookUp(table, *next);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindRisks(Span<ushort> people, Span<byte> column)
    {
        fixed (ushort* profiles = people)
        fixed (
            byte* risks = column,
                riskOf = riskOfProfile
        )
        {
            if (compiled.Profiles > TBytes.Entries)
            {
                for (nint i = 0; i < people.Length; i++)
                {
                    risks[i] = riskOf[profiles[i]];
                }

                return;
            }

            for (nint i = 0; i < people.Length; i += Vector<byte>.Count)
            {
                Vector
                    .Narrow(Vector.Load(profiles + i), Vector.Load(profiles + i + Vector<ushort>.Count))
                    .Store(risks + i);
            }

            Translate(risks, people.Length, riskOf);
        }
    }
}
