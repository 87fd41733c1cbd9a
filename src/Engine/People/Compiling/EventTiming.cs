using PdSim.Engine.Curves;
using PdSim.Engine.Formulas;
using PdSim.Modeling.Parts;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.People.Compiling;

/// <summary>When one event is due for one person, if their values hold from now on.</summary>
internal sealed class EventTiming
{
    /// <summary>What a scheduled event's column holds while it is not scheduled.</summary>
    public const double Unscheduled = -1;

    private readonly PersonCompiler compiler;
    private readonly PersonView person;
    private readonly Term now;
    private readonly MoveCurve<PersonView>? curve;

    /// <param name="person">They are taken to be alive.</param>
    public EventTiming(PersonCompiler compiler, Move move, PersonView person, Term isAlive, Term now)
    {
        this.compiler = compiler;
        this.person = person;
        this.now = now;
        Move = move;
        IsOpen = isAlive & compiler.TermOf(move.From, person);
        curve = move.Hazard is null ? null : new MoveCurve<PersonView>(compiler, move, person);
    }

    public Move Move { get; }

    public Term IsOpen { get; }

    /// <summary>The hazard that must still build up; for a scheduled event, its time.</summary>
    public Term Wait => person[compiler.Columns.WaitFor(Move)];

    public Term Occasion => person[compiler.Columns.OccasionOf(Move)];

    /// <summary>Whether a scheduled event's time must be drawn now.</summary>
    public Term Starts => IsOpen & Wait.Is(Unscheduled);

    private Term Rate => compiler.Graph.Term(compiler.Chance(Move, person));

    /// <summary>The hazard that builds up from now until a time.</summary>
    public Term HazardUntil(Term time) =>
        If(IsOpen, curve?.Between(Clock(now), Clock(time)) ?? (time - now).Weigh(Rate), 0);

    /// <summary>The time at which its hazard reaches what is waited for; infinite if it is not open.</summary>
    public Term HazardDue()
    {
        // A slow inverse is not worked out for those to whom it is closed.
        var years = curve?.YearsUntil(Clock(now), If(IsOpen, Wait, double.NaN)) ?? Wait / Rate;
        return If(IsOpen, now + If(Wait <= 0, 0, years), double.PositiveInfinity);
    }

    /// <summary>A scheduled event's time, once it has been drawn or called off as need be.</summary>
    /// <param name="instant">The person at this instant.</param>
    public Term Scheduled(PersonView instant)
    {
        var years = compiler.Drawn(Move.After!, instant, $"{Move.Name} after", Occasion, Starts);

        // The time left until a moment that has just come may be a rounding error below 0.
        years = compiler.Times.Contains(years) ? TimeValues.Tidied(years) : years;
        var wait = compiler.Check(
            years.Node,
            Move.After!,
            NodeKind.NotNegative,
            $"the time until \"{Move.Name}\"",
            "It may be 0, but not negative."
        );
        return If(IsOpen, If(Starts, now + compiler.Graph.Term(wait), Wait), Unscheduled);
    }

    private Term Clock(Term time) =>
        Move.Hazard!.Since switch
        {
            ClockOrigin.Start => time,
            ClockOrigin.Birth => person[PersonColumns.EntryAge] + (time - compiler.Input(CycleInput.EntryTime)),
            _ => time - person[compiler.Columns.ClockOf(Move.Hazard.Axis)],
        };
}
