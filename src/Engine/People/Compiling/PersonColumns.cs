using PdSim.Modeling;
using PdSim.Modeling.Parts;

namespace PdSim.Engine.People.Compiling;

/// <summary>
/// Numbers the columns in which a block keeps its people. A column that no program needs is never touched.
/// </summary>
internal sealed class PersonColumns
{
    /// <summary>The bits from which their random numbers come.</summary>
    public const int Key = 0;

    /// <summary>Their <see cref="SubSamples.Label"/>.</summary>
    public const int Label = 1;
    public const int EntryAge = 2;
    public const int Sex = 3;
    public const int Alive = 4;

    /// <summary>What they have earned under the perspective, for standard errors.</summary>
    public const int Cost = 5;
    public const int Qaly = 6;

    /// <summary>The stratum that their values on entry put them in.</summary>
    public const int Origin = 7;

    /// <summary>Whether they may have another event before the period ends.</summary>
    public const int Busy = 8;

    /// <summary>The years since the baseline that they have reached, and the discount factors at that time.</summary>
    public const int Now = 9;
    public const int CostDiscount = 10;
    public const int QalyDiscount = 11;

    /// <summary>The index of the event that they have just had, or -1.</summary>
    public const int LastEvent = 12;

    /// <summary>How many events they had in the cycle of their last one, and that cycle.</summary>
    public const int EventsInCycle = 13;
    public const int CycleOfEvents = 14;

    private const int FirstVariable = 15;
    private readonly Model model;
    private readonly int firstClock;
    private readonly int firstEvent;
    private readonly int firstMeasure;

    /// <param name="keepsFigures">Whether each person has a column for every measure, for histories.</param>
    public PersonColumns(Model model, bool keepsFigures)
    {
        this.model = model;
        firstClock = FirstVariable + model.Variables.Count();
        firstEvent = firstClock + model.States.Axes.Count;
        firstMeasure = firstEvent + (model.Structure == Structure.Events ? 2 * model.Moves.Count() : 0);
        Count = firstMeasure + (keepsFigures ? model.Columns.Count : 0);
    }

    public int Count { get; }

    public static int OfTrait(int trait) => FirstVariable + trait;

    public int OfAttribute(int attribute) => OfTrait(model.Traits.Count) + attribute;

    public int OfAxis(int axis) => OfAttribute(model.Attributes.Count) + axis;

    public int Of(Variable variable) =>
        variable.Kind switch
        {
            VariableKind.Trait => OfTrait(variable.Index),
            VariableKind.Attribute => OfAttribute(variable.Index),
            _ => OfAxis(variable.Index),
        };

    /// <summary>The cycles in their state on an axis; under events, the time at which they entered it.</summary>
    public int ClockOf(int axis) => firstClock + axis;

    /// <summary>The hazard that must still build up before an event, or the time for which it is scheduled.</summary>
    public int WaitFor(Move move) => firstEvent + (2 * move.Index);

    /// <summary>How often an event has happened or been scheduled, which keys its random numbers.</summary>
    public int OccasionOf(Move move) => WaitFor(move) + 1;

    public int OfMeasure(int column) => firstMeasure + column;
}
