using System.Runtime.CompilerServices;
using PdSim.Engine.People.Compiling;
using PdSim.Engine.People.Vectors;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.People;

/// <summary>Is shown a block's people as their lives go on.</summary>
internal interface ILifeObserver
{
    void Entered(PersonBlock block);

    /// <summary>The first people of the block have been through a cycle, or up to an event.</summary>
    void Moved(PersonBlock block, int people, int cycle);

    /// <summary>Those from this place on have died or reached the horizon.</summary>
    void Leaving(PersonBlock block, int first, int cycle);
}

/// <summary>Takes one block of people at a time through their whole lives.</summary>
internal sealed unsafe class BlockRunner : IDisposable
{
    // The indices of the programs of events. A cycle's program is the first too.
    private const int Open = 0;
    private const int Advance = 1;
    private const int Close = 2;
    private readonly BoundPeopleModel bound;
    private readonly CompiledPeople compiled;
    private readonly BlockPlan plan;
    private readonly ulong key;
    private readonly PersonBlock block;
    private readonly ProgramRunner programs;
    private readonly ILifeObserver? observer;

    /// <param name="width">Null runs the plain twin.</param>
    public BlockRunner(
        BoundPeopleModel bound,
        CompiledPeople compiled,
        BlockPlan plan,
        RandomSource random,
        VectorWidth? width,
        ILifeObserver? observer = null
    )
    {
        this.bound = bound;
        this.compiled = compiled;
        this.plan = plan;
        this.observer = observer;
        key = random.KeyFor(StreamKey.People);
        block = new PersonBlock(compiled.Columns.Count, compiled.LiveColumns);
        programs = new ProgramRunner(bound, compiled, block, width);
        Sums = new double[bound.SumsOf(compiled)];
    }

    /// <summary>The sub-samples' people, costs and QALYs, and then a row of sums for each cycle and stratum.</summary>
    public double[] Sums { get; }

    /// <summary>The people who began each cycle, added up; where lives leap, only their first.</summary>
    public long PersonCycles { get; private set; }

    private Span<double> Rows => Sums.AsSpan(SubSamples.Numbers);

    /// <exception cref="InputException">The first fault that one of its people meets.</exception>
    public void Run(int index)
    {
        try
        {
            Live(index);
        }
        catch (UnexplainedFaultException)
        {
            Live(index);
            throw;
        }
    }

    public void Dispose()
    {
        programs.Dispose();
        block.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Live(int index)
    {
        var span = plan.Blocks[index];
        var group = plan.Groups[span.FirstGroup];
        var isOneGroup = span.Offset + span.People <= group.Size;
        var entry = compiled.FirstEntry + (group.Cycle == 0 ? 0 : 2);
        Fill(span);
        programs.Begin(group.Cycle, isOneGroup);
        programs.Run(entry, block.Count, Rows);
        observer?.Entered(block);

        var cycle = Math.Max(group.Cycle, 1);
        programs.MoveTo(cycle);
        programs.Run(entry + 1, block.Count, Rows);
        for (DropDead(cycle); block.Count > 0 && cycle <= bound.Clock.Cycles; cycle++)
        {
            programs.MoveTo(cycle);
            PersonCycles += block.Count;
            programs.Run(Open, block.Count, Rows);
            if (compiled.Leaps)
            {
                Leap(cycle);
            }
            else if (compiled.HasEvents)
            {
                FinishCycle(cycle);
            }
            else
            {
                observer?.Moved(block, block.Count, cycle);
            }

            DropDead(cycle);
        }

        KeepFirst(0, bound.Clock.Cycles);
    }

    private void Leap(int cycle)
    {
        while (block.Count > 0)
        {
            programs.Run(Advance, block.Count, Rows);
            KeepFirst(block.Gather(PersonColumns.Busy, block.Count), cycle);
        }
    }

    private void FinishCycle(int cycle)
    {
        for (
            var busy = block.Gather(PersonColumns.Busy, block.Count);
            busy > 0;
            busy = block.Gather(PersonColumns.Busy, busy)
        )
        {
            programs.Run(Advance, busy, Rows);
            observer?.Moved(block, busy, cycle);
        }

        programs.Run(Close, block.Count, Rows);
    }

    private void DropDead(int cycle)
    {
        if (!compiled.DeadStay)
        {
            KeepFirst(block.Gather(PersonColumns.Alive, block.Count), cycle);
        }
    }

    /// <summary>Lets the others go, and adds their own totals to their sub-samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void KeepFirst(int people, int cycle)
    {
        observer?.Leaving(block, people, cycle);
        for (var lane = people; lane < block.Count; lane++)
        {
            SubSamples.Add(
                Sums,
                double.ConvertToIntegerNative<long>(block.At(PersonColumns.Label, lane)),
                block.At(PersonColumns.Cost, lane),
                block.At(PersonColumns.Qaly, lane)
            );
        }

        block.Count = people;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(BlockSpan span)
    {
        var given = bound.Model.Population.At(plan.Groups[span.FirstGroup].Cycle)!.Sample?.Given;
        var columns = given?.Select(column => (compiled.Columns.Of(column.Key), column.Value)).ToArray() ?? [];
        block.Count = 0;
        for (int index = span.FirstGroup, offset = span.Offset; block.Count < span.People; index++, offset = 0)
        {
            var group = plan.Groups[index];
            var people = Math.Min(group.Size - offset, span.People - block.Count);
            var groupKey = PersonStream.GroupKey(key, group.Cycle, group.Sex, group.Age, group.Row);
            var keys = block[PersonColumns.Key] + block.Count;
            var labels = block[PersonColumns.Label] + block.Count;
            for (var person = 0; person < people; person++)
            {
                keys[person] = PersonStream.PersonKey(groupKey, offset + person);
                labels[person] = SubSamples.Label(group.Before + offset + person, groupKey, offset + person);
            }

            Give(PersonColumns.EntryAge, group.Age, people);
            Give(PersonColumns.Sex, (int)group.Sex, people);
            foreach (var (column, values) in columns)
            {
                Give(column, double.IsNaN(values[group.Row]) ? EntryCompiler.Missing : values[group.Row], people);
            }
            block.Count += people;
        }
    }

    private void Give(int column, double value, int people) =>
        block.Column(column).Slice(block.Count, people).Fill(value);
}
