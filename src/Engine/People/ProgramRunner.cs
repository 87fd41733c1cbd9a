using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PdSim.Engine.People.Compiling;
using PdSim.Engine.People.Vectors;

namespace PdSim.Engine.People;

/// <summary>The vector code met a fault, and has overwritten the values that would explain it.</summary>
internal sealed class UnexplainedFaultException : Exception;

/// <summary>Runs programs on the people of a block, and adds what they credit to some sums.</summary>
/// <param name="width">Null runs the plain twin, one person at a time.</param>
internal sealed unsafe class ProgramRunner(
    BoundPeopleModel bound,
    CompiledPeople compiled,
    PersonBlock block,
    VectorWidth? width
) : IDisposable
{
    private readonly VectorSchedule?[] schedules = new VectorSchedule?[4 * compiled.Programs.Length];
    private readonly Tile tile = new(compiled.Sums + 1);
    private readonly Vector512<double>[] bystanders = new Vector512<double>[compiled.Columns.Count];
    private readonly PersonEvaluator evaluator = new(bound, compiled, block);
    private VectorSchedule? lifted;
    private bool isWary;
    private bool isOneGroup;
    private long runs;
    private long faultyRun = -1;

    /// <summary>Turns to a block. If it is one that has just had a fault, that will now be explained.</summary>
    public void Begin(int entryCycle, bool hasOneGroup)
    {
        evaluator.EntryCycle = entryCycle;
        isOneGroup = hasOneGroup;
        runs = 0;
        MoveTo(entryCycle);
    }

    public void MoveTo(int cycle)
    {
        evaluator.Cycle = cycle;
        lifted = null;
    }

    /// <param name="people">How many of the block's first people it is run on.</param>
    /// <param name="sums">A row for each cycle and stratum.</param>
    /// <exception cref="InputException">The first of them who meets a fault.</exception>
    /// <exception cref="UnexplainedFaultException">The block must be run again from its beginning.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(int index, int people, Span<double> sums)
    {
        var program = compiled.Programs[index];
        var schedule = Lift(index);
        sums = sums[program.FirstSum..];
        if (++runs == faultyRun || width is null)
        {
            RunPlainly(program, schedule.Kept.Length > 0, people, sums);
        }
        else
        {
            RunTiles(program, schedule, people, sums);
        }

        if (schedule.Kept.Length == 0)
        {
            var row = RowOf(program, sums);
            for (var sum = 0; sum < row.Length; sum++)
            {
                row[sum] += tile.Take(sum);
            }
        }
    }

    public void Dispose() => tile.Dispose();

    private Span<double> RowOf(PersonProgram program, Span<double> sums) =>
        sums.Slice((int)evaluator.Values[program.Row] * compiled.Sums, program.Summed.Length);

    /// <summary>Works out what everyone shares, and gives the schedule that suits it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private VectorSchedule Lift(int index)
    {
        var usual = ScheduleOf(index, wary: false);
        if (lifted != usual)
        {
            evaluator.Evaluate(usual.Lifted);
            lifted = usual;
            isWary = false;
            foreach (var node in usual.Shared)
            {
                isWary |= double.IsNaN(evaluator.Values[node]);
            }
        }

        return isWary ? ScheduleOf(index, wary: true) : usual;
    }

    private VectorSchedule ScheduleOf(int index, bool wary) =>
        schedules[(4 * index) + (isOneGroup ? 2 : 0) + (wary ? 1 : 0)] ??= compiled.Schedule(
            index,
            isOneGroup,
            wary,
            width ?? VectorWidth.Usual
        );

    private void RunPlainly(PersonProgram program, bool hasOwnRows, int people, Span<double> sums)
    {
        var values = evaluator.Values;
        for (var lane = 0; lane < people; lane++)
        {
            evaluator.Evaluate(program.Nodes, lane);
            if (Array.FindIndex(program.Watched, node => double.IsNaN(values[node])) is var first and >= 0)
            {
                throw new PersonFault(bound, compiled, evaluator, program, column => block.At(column, lane)).Explain(
                    program.Watched[first]
                );
            }

            foreach (var (sum, node) in program.Summed.Index())
            {
                ref var total = ref hasOwnRows
                    ? ref RowOf(program, sums)[sum]
                    : ref tile.Sums[(sum * Tile.Stripes) + (lane % Tile.Stripes)];
                total += values[node];
            }

            foreach (var (column, node) in program.Outputs)
            {
                block[column][lane] = values[node];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunTiles(PersonProgram program, VectorSchedule schedule, int people, Span<double> sums)
    {
        // The last vector may reach into people for whom the program is not run.
        var overrun = people < block.Count ? program.Outputs : [];
        foreach (var (column, _) in overrun)
        {
            bystanders[column] = Vector512.Load(block[column] + people);
        }

        tile.Reserve(schedule.Slots);
        for (var first = 0; first < people; first += Tile.People)
        {
            var count = Math.Min(Tile.People, people - first);
            tile.MarkAfter(count, inUse: false);
            RunPasses(schedule, block[0] + first, count);
            tile.MarkAfter(count, inUse: true);
            if (double.IsNaN(tile.Take(program.Summed.Length)))
            {
                faultyRun = runs;
                throw new UnexplainedFaultException();
            }

            if (schedule.Kept.Length > 0)
            {
                tile.Scatter(schedule.Kept, count, sums, compiled.Sums);
            }
        }

        foreach (var (column, _) in overrun)
        {
            bystanders[column].Store(block[column] + people);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunPasses(VectorSchedule schedule, double* people, int count)
    {
        fixed (double* shared = evaluator.Values)
        {
            foreach (var pass in schedule.Passes)
            {
                if (pass.Loop is { } loop)
                {
                    loop(people, tile.Scratch, shared, tile.Sums, count);
                }
                else if (pass.Function is not { } function)
                {
                    RunOneByOne(pass, people, count);
                }
                else if (IsNeeded(pass, 0, count))
                {
                    function(
                        tile[pass.Slot],
                        At(pass.Operands[0].Place, people),
                        At(pass.Operands[^1].Place, people),
                        count
                    );
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* At(Place place, double* people) =>
        place.Area == Area.People ? people + ((nint)place.Index * PersonBlock.Stride) : tile[place.Index];

    /// <summary>False if none of some lanes uses a pass's value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsNeeded(VectorPass pass, int first, int count)
    {
        foreach (var guard in pass.Guards)
        {
            if (!new ReadOnlySpan<long>(tile[guard.Mask] + first, count).Contains(guard.IsSet ? -1 : 0))
            {
                return false;
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunOneByOne(VectorPass pass, double* people, int count)
    {
        var values = MemoryMarshal.Cast<double, long>(evaluator.Values.AsSpan());
        var result = tile[pass.Slot];
        var isStale = true;
        for (var lane = 0; lane < count; lane++)
        {
            // Neighbours often have the same operands.
            foreach (var (node, place) in pass.Operands)
            {
                var bits = ((long*)At(place, people))[lane];
                isStale |= values[node] != bits;
                values[node] = bits;
            }

            if (isStale && IsNeeded(pass, lane, 1))
            {
                evaluator.Evaluate([pass.Node]);
                isStale = false;
            }
            result[lane] = evaluator.Values[pass.Node];
        }
    }
}
