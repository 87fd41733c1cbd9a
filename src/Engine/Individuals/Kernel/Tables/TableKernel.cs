using System.Numerics;
using System.Runtime.CompilerServices;

namespace PdSim.Engine;

/// <summary>The kernel for a plan whose <see cref="RouteTables"/> fit in a vector: a person's place is a byte, and a vector of people moves at once.</summary>
[SkipLocalsInit]
internal sealed unsafe class TableKernel<TBytes, T>(Plan plan, RouteTables tables, int[] riskRanks) : IKernel
    where TBytes : IBytes<T>
    where T : unmanaged
{
    private const int RunPeople = WideLottery.RunPeople;

    private readonly byte[] riskOfProfile = [.. riskRanks.Select(rank => TopBounds.RiskOf(rank, plan.Profiles)), .. new byte[RouteTables.Longest]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Make(in Crowd crowd, ulong[] keys, Memory<int>[] made)
    {
        for (var start = 0; start < crowd.Slots; start += RunPeople)
        {
            var profiles = Profiles(crowd).Slice(start, Math.Min(RunPeople, crowd.Slots - start));
            TraitDrawing.Draw(profiles, plan, crowd, start, keys, made);
            FindRisks(profiles, Risks(crowd)[start..]);
        }

        Places(crowd).Fill(RouteTables.Newcomer);
        crowd.ClearSpareSlots(Places(crowd));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pass(in Crowd crowd, OddsRow row, int cycle, ulong[] keys, Span<int> counts)
    {
        var passage = tables[row.Route];
        var origins = stackalloc Origin[WideLottery.RunBlocks];
        var scratch = stackalloc byte[TableStep<TBytes, T>.ScratchBytes];
        fixed (byte* places = Places(crowd), risks = Risks(crowd), allBounds = row.Digest ??= TopBounds.Make(row, passage, riskOfProfile), settled = passage.Settled)
        fixed (ushort* profiles = Profiles(crowd))
        fixed (ulong* thresholds = row.Thresholds)
        fixed (int* tally = counts)
        {
            var step = new TableStep<TBytes, T>(scratch, thresholds, tally, plan.Kinds);
            for (var start = 0; start < crowd.Slots; start += RunPeople)
            {
                var (run, lottery) = (new Run(places + start, risks + start, profiles + start, Math.Min(RunPeople, crowd.Slots - start)), WideLottery.Of(crowd, start, cycle, origins));
                var bounds = allBounds + keys.Length;
                for (var index = 0; index < keys.Length; bounds += TopBounds.BytesOf(passage.Stages[index++]))
                {
                    if (allBounds[index] == TopBounds.Open)
                    {
                        step.Take(run, passage.Stages[index], bounds, lottery.WithKey(keys[index]));
                    }
                }

                if (settled is not null)
                {
                    Translate(run.Places, run.Size, settled);
                }
            }
        }
    }

    private static Span<byte> Places(in Crowd crowd) => crowd.Column<byte>(0);

    private static Span<byte> Risks(in Crowd crowd) => crowd.Column<byte>(1);

    private static Span<ushort> Profiles(in Crowd crowd) => crowd.Column<ushort>(2);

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
        fixed (byte* risks = column, riskOf = riskOfProfile)
        {
            if (plan.Profiles > TBytes.Entries)
            {
                for (nint i = 0; i < people.Length; i++)
                {
                    risks[i] = riskOf[profiles[i]];
                }

                return;
            }

            for (nint i = 0; i < people.Length; i += Vector<byte>.Count)
            {
                Vector.Narrow(Vector.Load(profiles + i), Vector.Load(profiles + i + Vector<ushort>.Count)).Store(risks + i);
            }

            Translate(risks, people.Length, riskOf);
        }
    }
}
