using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PdSim.Engine.People.Compiling;
using PdSim.Engine.People.Vectors;

namespace PdSim.Engine.People;

/// <summary>Runs programs on the people of a block, and adds what they credit to some sums.</summary>
/// <param name="width">Null runs the plain twin, one person at a time.</param>
internal sealed unsafe class ProgramRunner(
    BoundPeopleModel bound,
    CompiledPeople compiled,
    PersonBlock block,
    VectorWidth? width
)
{
    private readonly VectorSchedule?[] schedules = new VectorSchedule?[2 * compiled.Programs.Length];
    private readonly int[] rows = new int[PersonBlock.MostPeople];
    private readonly int[] spares = new int[compiled.Columns.Count];
    private VectorSchedule? lifted;
    private bool isOneGroup;

    public PersonEvaluator Evaluator { get; } = new(bound, compiled, block);

    private double[] Values => Evaluator.Values;

    /// <summary>Turns to a cycle of a block.</summary>
    public void MoveTo(int cycle, int entryCycle, bool hasOneGroup)
    {
        Evaluator.Cycle = cycle;
        Evaluator.EntryCycle = entryCycle;
        isOneGroup = hasOneGroup;
        lifted = null;
    }

    /// <param name="people">How many of the block's first people it is run on.</param>
    /// <param name="sums">A row for each cycle and stratum.</param>
    /// <exception cref="InputException">The first of them who meets a fault.</exception>
    public void Run(int index, int people, Span<double> sums)
    {
        var program = compiled.Programs[index];
        var schedule = schedules[(2 * index) + (isOneGroup ? 1 : 0)] ??= compiled.Schedule(
            index,
            isOneGroup,
            width ?? VectorWidth.Usual
        );

        // The spare columns hold operands that are the same for everyone, and values that are being exchanged.
        block.Reserve(schedule.Slots + 2 + program.Outputs.Length);
        if (width is null)
        {
            RunPlainly(program, schedule, people);
        }
        else
        {
            RunPasses(schedule, people);
        }

        if (double.IsNaN(SumOf(program.Fault, schedule, people)))
        {
            ThrowFirstFault(program, people);
        }
        Credit(program, schedule, people, sums);
        Commit(program, schedule, people);
    }

    private void RunPlainly(PersonProgram program, VectorSchedule schedule, int people)
    {
        int[] kept = [.. program.Roots.Where(root => schedule.SlotOf(root) >= compiled.Columns.Count)];
        for (var lane = 0; lane < people; lane++)
        {
            Evaluator.Evaluate(program.Nodes, lane);
            foreach (var root in kept)
            {
                block[schedule.SlotOf(root)][lane] = Values[root];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunPasses(VectorSchedule schedule, int people)
    {
        if (lifted != schedule)
        {
            Evaluator.Evaluate(schedule.Lifted);
            lifted = schedule;
        }

        fixed (double* uniform = Values)
        {
            foreach (var pass in schedule.Passes)
            {
                if (pass.Loop is { } loop)
                {
                    loop(block.First, uniform, people);
                }
                else if (pass.Function is { } function)
                {
                    var first = ColumnOf(pass.Operands[0], schedule.Slots, people);
                    function(
                        block[pass.Slot],
                        first,
                        pass.Operands is [_, var second] ? ColumnOf(second, schedule.Slots + 1, people) : first,
                        people
                    );
                }
                else
                {
                    RunOneByOne(pass, people);
                }
            }
        }
    }

    private double* ColumnOf(LoopOperand operand, int spare, int people)
    {
        if (operand.Slot < 0)
        {
            block.Column(spare)[..people].Fill(Values[operand.Node]);
        }
        return block[operand.Slot < 0 ? spare : operand.Slot];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunOneByOne(VectorPass pass, int people)
    {
        var values = MemoryMarshal.Cast<double, long>(Values.AsSpan());
        var result = block[pass.Slot];
        for (var lane = 0; lane < people; lane++)
        {
            // Neighbours often have the same operands, or are both spared the work by a NaN.
            var isNew = lane == 0;
            foreach (var operand in pass.PersonalOperands)
            {
                var bits = ((long*)block[operand.Slot])[lane];
                isNew |= values[operand.Node] != bits;
                values[operand.Node] = bits;
            }

            if (isNew)
            {
                Evaluator.Evaluate([pass.Node]);
            }
            result[lane] = Values[pass.Node];
        }
    }

    private double SumOf(int node, VectorSchedule schedule, int people) =>
        schedule.SlotOf(node) is var slot and >= 0
            ? (width ?? VectorWidth.Usual).Sum(block[slot], people)
            : Values[node] * people;

    private void ThrowFirstFault(PersonProgram program, int people)
    {
        for (var lane = 0; lane < people; lane++)
        {
            Evaluator.Evaluate(program.Nodes, lane);
            if (Array.FindIndex(program.Watched, node => double.IsNaN(Values[node])) is var first and >= 0)
            {
                throw new PersonFault(bound, compiled, Evaluator, program, column => block.At(column, lane)).Explain(
                    program.Watched[first]
                );
            }
        }

        // Values near 1e308 overflowed in being added up, which pricing reports.
        lifted = null;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Credit(PersonProgram program, VectorSchedule schedule, int people, Span<double> sums)
    {
        var rowSlot = schedule.SlotOf(program.Row);
        if (rowSlot < 0)
        {
            var row = sums[(((int)Values[program.Row] * compiled.Sums) + program.FirstSum)..];
            for (var i = 0; i < program.Summed.Length; i++)
            {
                row[i] += SumOf(program.Summed[i], schedule, people);
            }
            return;
        }

        var starts = rows.AsSpan(0, people);
        for (var lane = 0; lane < starts.Length; lane++)
        {
            starts[lane] = double.ConvertToIntegerNative<int>(block[rowSlot][lane]) * compiled.Sums;
        }
        for (var i = 0; i < program.Summed.Length; i++)
        {
            var node = program.Summed[i];
            var values = ColumnOf(new LoopOperand(node, schedule.SlotOf(node)), schedule.Slots, people);
            var column = sums[(program.FirstSum + i)..];
            for (var lane = 0; lane < starts.Length; lane++)
            {
                column[starts[lane]] += values[lane];
            }
        }
    }

    private void Commit(PersonProgram program, VectorSchedule schedule, int people)
    {
        // One column may take another's old value, which must be put aside before anything is overwritten.
        var outputs = program.Outputs;
        for (var i = 0; i < outputs.Length; i++)
        {
            spares[i] = schedule.SlotOf(outputs[i].Node);
            if (spares[i] >= 0 && spares[i] < compiled.Columns.Count)
            {
                block.Column(spares[i])[..people].CopyTo(block.Column(schedule.Slots + 2 + i));
                spares[i] = schedule.Slots + 2 + i;
            }
        }

        for (var i = 0; i < outputs.Length; i++)
        {
            var column = block.Column(outputs[i].Column)[..people];
            if (spares[i] < 0)
            {
                column.Fill(Values[outputs[i].Node]);
            }
            else
            {
                block.Column(spares[i])[..people].CopyTo(column);
            }
        }
    }
}
