using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Formulas;

/// <summary>A graph's values for one draw, at one cycle and age.</summary>
internal sealed class EvaluationFrame
{
    // Fewer fixed values than this are quicker to work out than to find.
    private const int FewestKept = 6;
    private readonly double[] values;
    private readonly int[] offsets;
    private readonly int[] lengths;
    private readonly double[] keys = new double[Limits.TableKeys];
    private readonly Clock clock;
    private readonly FixedValues? fixedValues;
    private readonly List<double[]> carriedByCohort = [];
    private double[] carried = [];
    private int placeOnTape;

    public EvaluationFrame(EvaluationSchedule schedule, ParameterValues parameters, Clock clock)
    {
        Schedule = schedule;
        Parameters = parameters;
        this.clock = clock;
        values = new double[schedule.Size];
        offsets = schedule.Offsets;
        lengths = schedule.Lengths;
        fixedValues = schedule.FixedValues?.For(clock);
        Run(schedule.ByDraw.Fixed);
        Run(schedule.ByDraw.Varying.Instructions);
    }

    public EvaluationSchedule Schedule { get; }

    public ParameterValues Parameters { get; }

    public int Cycle { get; private set; } = -1;

    public double Age { get; private set; } = double.NaN;

    /// <summary>Whether any value is a fault, whoever could meet it.</summary>
    public bool HasFault => ProfileMath.HasNaN(values);

    /// <summary>A node's value: one number, or one for each profile.</summary>
    public ReadOnlySpan<double> this[int node]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values.AsSpan(offsets[node], lengths[node]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int node, int profile) => values[offsets[node] + (profile & (lengths[node] - 1))];

    /// <summary>Values that read age are stale until <see cref="MoveTo(int, double)"/>.</summary>
    public void MoveTo(int cycle)
    {
        if (cycle != Cycle)
        {
            Cycle = cycle;
            Age = double.NaN;
            Run(Schedule.ByCycle);
        }
    }

    public void MoveTo(int cycle, double age)
    {
        MoveTo(cycle);
        if (age != Age)
        {
            Age = age;
            Run(Schedule.ByAge);
        }
    }

    /// <summary>Moves to a cohort. Where it carries values, that must be done once in each cycle, in order.</summary>
    public void MoveTo(int cycle, double age, int cohort)
    {
        var next = Schedule.Graph.CarriedOn;
        if (next.Count > 0)
        {
            while (carriedByCohort.Count <= cohort)
            {
                carriedByCohort.Add(new double[next.Count * Schedule.Profiles]);
            }

            carried = carriedByCohort[cohort];
            Age = double.NaN;
        }

        MoveTo(cycle, age);
        for (var index = 0; index < next.Count && cycle > 0; index++)
        {
            for (var profile = 0; profile < Schedule.Profiles; profile++)
            {
                carried[(index * Schedule.Profiles) + profile] = At(next[index], profile);
            }
        }
    }

    /// <summary>Works out the steps towards each kept value, which only an explanation reads.</summary>
    public EvaluationFrame WithEveryStep()
    {
        Run(Schedule.ByCycle.Fixed);
        Run(Schedule.ByAge.Fixed);
        return this;
    }

    /// <summary>The rows that a look-up finds for one profile.</summary>
    public bool TryFind(TableLookup lookup, int profile, out RowMatch match, out int missedKey, out bool isPastLast)
    {
        for (var key = 0; key < lookup.Keys.Length; key++)
        {
            keys[key] = At(lookup.Keys[key], profile);
        }

        match = default;
        missedKey = -1;
        isPastLast = false;
        return lookup.Rows?.TryFind(keys.AsSpan(0, lookup.Keys.Length), out match, out missedKey, out isPastLast)
            ?? false;
    }

    /// <summary>Runs an instruction that reads from outside the frame, or has a lane for each profile.</summary>
    public void RunOther(in Instruction next)
    {
        if (next.IsWide)
        {
            RunWide(next);
        }
        else
        {
            values[next.Result] = Leaf(next, 0);
        }
    }

    private void Run(ScheduleLevel level)
    {
        var kept = values.AsSpan(level.Kept.Start, level.Kept.Length);
        if (fixedValues is null || level.Fixed.Length < FewestKept)
        {
            Run(level.Fixed);
        }
        else if (!fixedValues.TryRead(ref placeOnTape, Cycle, Age, kept))
        {
            Run(level.Fixed);
            fixedValues.Append(ref placeOnTape, Cycle, Age, kept);
        }

        if (level.Varying.CodeIfHot() is { } code)
        {
            code(ref MemoryMarshal.GetArrayDataReference(values), this);
        }
        else
        {
            Run(level.Varying.Instructions);
        }
    }

    private void Run(ReadOnlySpan<Instruction> instructions)
    {
        var values = this.values;
        foreach (ref readonly var next in instructions)
        {
            if (next.IsArithmetic)
            {
                values[next.Result] = GraphNode.Compute(
                    next.Kind,
                    next.Operation,
                    values[next.A],
                    values[next.B],
                    values[next.C]
                );
            }
            else
            {
                RunOther(next);
            }
        }
    }

    private void RunWide(in Instruction next)
    {
        var result = values.AsSpan(next.Result, Schedule.Profiles);
        ReadOnlySpan<double> a = values.AsSpan(next.A, next.StepA == 0 ? 1 : result.Length);
        ReadOnlySpan<double> b = values.AsSpan(next.B, next.StepB == 0 ? 1 : result.Length);
        switch (next.Kind, next.Operation)
        {
            case (NodeKind.Apply, Operation.Multiply):
                ProfileMath.Multiply(result, next.StepA == 0 ? b : a, next.StepA == 0 ? a : b);
                return;
            case (NodeKind.Apply, Operation.Subtract) when next.StepA == 0:
                ProfileMath.SubtractFrom(result, a[0], b);
                return;
            case (NodeKind.NotNegative, _):
                ProfileMath.NotNegative(result, a);
                return;
            case (NodeKind.Leaving, _):
                ProfileMath.Leaving(result, a);
                return;
        }

        for (var profile = 0; profile < result.Length; profile++)
        {
            result[profile] =
                next.Kind < NodeKind.Apply
                    ? Leaf(next, profile)
                    : GraphNode.Compute(
                        next.Kind,
                        next.Operation,
                        a[profile * next.StepA],
                        b[profile * next.StepB],
                        values[next.C + (profile * next.StepC)]
                    );
        }
    }

    private double Leaf(in Instruction next, int profile) =>
        next.Kind switch
        {
            NodeKind.Lookup => LookUp(Schedule.Graph.Lookups[next.Tag], profile),
            NodeKind.Age => Age,
            NodeKind.Carried => carried[(next.Tag * Schedule.Profiles) + profile],
            NodeKind.Constant => Schedule.Graph.ValueOf(next.Tag)!.Value,
            NodeKind.Parameter => Parameters.Slots[next.Tag],
            NodeKind.CycleLength => clock.CycleLength,
            NodeKind.Cycle or NodeKind.Counter => Cycle,
            NodeKind.Year => clock.Year(Cycle),
            _ => (profile >> Schedule.BitOfTrait[next.Tag]) & 1,
        };

    private double LookUp(TableLookup lookup, int profile)
    {
        double Cell(int row) =>
            lookup.Cells.Count > 0 && lookup.Cells.TryGetValue(row, out var node)
                ? At(node, profile)
                : lookup.Column.Numbers[row];

        if (!TryFind(lookup, profile, out var match, out _, out _))
        {
            return double.NaN;
        }

        var first = Cell(match.Row);
        return match.Share == 0 ? first : first + ((Cell(match.NextRow) - first) * match.Share);
    }
}
