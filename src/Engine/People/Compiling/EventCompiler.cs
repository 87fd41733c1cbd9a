using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.People.Compiling;

/// <summary>
/// Compiles events in continuous time as three programs. The first opens a period and finds who may have an event in
/// it, the second takes those people to their next event or the period's end, and the third closes a cycle.
/// </summary>
/// <param name="leaps">
/// Whether the period runs to the horizon, since nothing changes with the cycle. Otherwise it is one cycle.
/// </param>
internal sealed class EventCompiler(PersonCompiler compiler, PeopleOptions options, bool deadStay, bool leaps)
{
    private const double Tie = TimeValues.Tie;

    private readonly PersonRewards rewards = new(compiler);

    private Model Model => compiler.Model;

    private PersonColumns Columns => compiler.Columns;

    private PersonView Person => deadStay ? compiler.Person : rewards.Living(compiler.Person);

    private Term Start => (Person.Cycle - 1) * compiler.CycleLength;

    private Term End => leaps ? compiler.Input(CycleInput.Horizon) : Person.Cycle * compiler.CycleLength;

    /// <summary>The first values of the columns that events need.</summary>
    public static IEnumerable<(int, Term)> Blank(PersonCompiler compiler) =>
        [
            (PersonColumns.EventsInCycle, compiler.Zero),
            (PersonColumns.CycleOfEvents, compiler.Zero),
            .. compiler.Model.Moves.Select(move => (compiler.Columns.OccasionOf(move), compiler.Zero)),
            .. compiler.Model.Moves.Select(move =>
                (
                    compiler.Columns.WaitFor(move),
                    move.After is null
                        ? -Log(compiler.Uniform(StreamKey.OfEvent(move.Name), compiler.Zero))
                        : compiler.Graph.Number(EventTiming.Unscheduled)
                )
            ),
        ];

    /// <summary>Whether a life can go straight from event to event, with no stop at the end of each cycle.</summary>
    public static bool CanLeap(ResolvedScenario resolved)
    {
        var model = resolved.Model;
        var held = Definition.LeavesOf(model.HeldExpressions);

        // A spline's cumulative hazard might fall and rise again unseen within one long stay.
        return model.Attributes.All(attribute => attribute.EachCycle is null)
            && model.Categories.All(category => category.PerCycle.Count == 0)
            && (resolved.DependenciesOfAll(held) & (Dependencies.Cycle | Dependencies.Age)) == 0
            && !resolved.Needs(held).Any(definition => definition.Expression is Curve { Family: CurveFamily.Spline });
    }

    public PersonProgram Open()
    {
        var program = new ProgramBuilder(compiler, options);
        var credits = new TimeCredits(compiler, program);
        Term Discount(bool isCost) => program.Discount(isCost, Moment.OnEntry);
        var person = Person.With([
            (PersonColumns.Now, Start),
            (PersonColumns.CostDiscount, Discount(true)),
            (PersonColumns.QalyDiscount, Discount(false)),
        ]);
        rewards.BeginCycle(person, program, leaps ? CreditCycles.OwnAndLater : CreditCycles.Own);
        if (leaps)
        {
            credits.Change(null, person, compiler.CycleLength);
            return program.Build(person);
        }

        // Anything in doubt, a fault included, is left to the program that takes people to their events.
        var timings = Timings(person, Start);
        var isQuiet = timings.Aggregate(compiler.One, (quiet, timing) => quiet & IsQuiet(timing));
        credits.Stay(person, isQuiet, compiler.CycleLength, Discount);
        var waits =
            from timing in timings
            where timing.Move.After is null
            select (Columns.WaitFor(timing.Move), If(isQuiet, timing.Wait - timing.HazardUntil(End), timing.Wait));
        return program.Build(person.With([.. waits, (PersonColumns.Busy, !isQuiet)]));
    }

    public PersonProgram Advance()
    {
        var program = new ProgramBuilder(compiler, options);
        var credits = new TimeCredits(compiler, program);
        var before = Person;
        var now = before[PersonColumns.Now];
        var timings = Timings(before, now);
        var scheduled = timings
            .Where(timing => timing.Move.After is not null)
            .ToDictionary(timing => timing, timing => timing.Scheduled(At(before, now)));
        var dues = timings.ConvertAll(timing =>
            program.Watch(
                timing.Move.After is null
                    ? timing.HazardDue()
                    : If(timing.IsOpen, Max(scheduled[timing], now), double.PositiveInfinity)
            )
        );
        var (time, taken) = First(dues);
        var happens = taken.Aggregate(compiler.Zero, (any, one) => any | one);
        var after = before.With([
            .. Waits(timings, scheduled, taken, time, program),
            (PersonColumns.Now, time),
            (PersonColumns.CostDiscount, credits.Later(true, before[PersonColumns.CostDiscount], time - now)),
            (PersonColumns.QalyDiscount, credits.Later(false, before[PersonColumns.QalyDiscount], time - now)),
            (
                PersonColumns.LastEvent,
                timings
                    .Zip(taken)
                    .Aggregate(compiler.Graph.Number(-1), (last, one) => If(one.Second, one.First.Move.Index, last))
            ),
        ]);
        if (leaps)
        {
            credits.AddToTotals(before, time - now);
        }
        else
        {
            credits.Stay(before, compiler.One, time - now, isCost => before[TimeCredits.DiscountColumn(isCost)]);
        }

        var instant = At(before, time);
        after = Happen([.. timings.Select(timing => timing.Move).Zip(taken)], instant, after, program);
        var died = before[PersonColumns.Alive] - after[PersonColumns.Alive];
        program.Count(Model.Columns.Deaths, died);

        // Someone with no more events is at the horizon, which is the end of the last cycle.
        var cycle = leaps ? CycleAt(Min(time, End - (2 * Tie))) : before.Cycle;
        if (leaps)
        {
            credits.Change(before, after, (cycle * compiler.CycleLength) - time);
            program.Count(Model.Columns.PersonCycles, -died, null, CreditCycles.Later);
            rewards.CountDead(after, program, stay: false);
        }

        after = CountEvents(after, happens, cycle, program);
        return program.Build(
            after.With(PersonColumns.Busy, deadStay ? happens : happens & after[PersonColumns.Alive]),
            cycle
        );
    }

    public PersonProgram Close()
    {
        var program = new ProgramBuilder(compiler, options);
        var person = rewards.Drift(compiler.Person, program);
        rewards.CountLiving(person, program);
        rewards.CountDead(person, program, deadStay);
        return program.Build(person);
    }

    private List<EventTiming> Timings(PersonView person, Term now) =>
        [
            .. Model
                .Moves.Select(move => new EventTiming(
                    compiler,
                    move,
                    rewards.Living(person),
                    person[PersonColumns.Alive],
                    now
                ))
                .Where(timing => !timing.IsOpen.IsZero),
        ];

    /// <summary>Whether an event surely neither happens, nor is scheduled or called off, in the whole cycle.</summary>
    private Term IsQuiet(EventTiming timing) =>
        timing.Move.After is null
            ? timing.HazardUntil(End).Derive(NodeKind.Below, timing.Wait)
            : compiler.Zero.Derive(
                NodeKind.Below,
                If(timing.IsOpen, timing.Wait >= End, timing.Wait.Is(EventTiming.Unscheduled))
            );

    private Term CycleAt(Term time) => ((time + Tie) / compiler.CycleLength).Apply(Operation.Floor) + 1;

    /// <summary>Someone at an instant, when their age and the year are exact.</summary>
    private PersonView At(PersonView person, Term time) =>
        rewards.Living(person) with
        {
            Instant = time,
            Cycle = CycleAt(time),
            Year = TimeValues.Tidied(compiler.TermOf(Model.Time.Start, person) + time),
            Age = TimeValues.Tidied(person[PersonColumns.EntryAge] + (time - compiler.Input(CycleInput.EntryTime))),
        };

    /// <summary>
    /// The time of the first event, or else the period's end, and which event is taken. The file's order breaks a tie.
    /// </summary>
    private (Term Time, List<Term> Taken) First(List<Term> dues)
    {
        var latest = Min(dues.Aggregate(End, Min) + Tie, End - Tie);
        var time = End;
        var isFree = compiler.One;
        var taken = new List<Term>();
        foreach (var due in dues)
        {
            var isDue = due.Derive(NodeKind.Below, latest);
            taken.Add(isFree & isDue);
            time = If(taken[^1], due, time);
            isFree &= !isDue;
        }

        return (time, taken);
    }

    /// <summary>
    /// What each event waits for, and its count of occasions, once time has passed and one of them may have happened.
    /// </summary>
    private List<(int, Term)> Waits(
        List<EventTiming> timings,
        Dictionary<EventTiming, Term> scheduled,
        List<Term> taken,
        Term time,
        ProgramBuilder program
    )
    {
        var repeating = timings
            .Zip(taken)
            .Where(one => one.First.Move.After is null && !one.First.Move.To.Any(Model.States.IsDead))
            .ToList();
        var salt = repeating.Aggregate(compiler.Zero, (other, one) =>
            If(one.Second, compiler.Salt(StreamKey.OfEvent(one.First.Move.Name), one.First.Occasion + 1), other)
        );
        var fresh = -Log(compiler.Uniform(salt));
        var changes = new List<(int, Term)>();
        foreach (var (timing, isTaken) in timings.Zip(taken))
        {
            var isScheduled = scheduled.TryGetValue(timing, out var due);
            var wait = isScheduled
                ? If(isTaken, EventTiming.Unscheduled, due)
                : If(
                    isTaken,
                    repeating.Contains((timing, isTaken)) ? fresh : compiler.One,
                    timing.Wait - timing.HazardUntil(time)
                );

            program.Watch(wait);
            changes.Add((Columns.WaitFor(timing.Move), wait));
            changes.Add((Columns.OccasionOf(timing.Move), timing.Occasion + (isScheduled ? timing.Starts : isTaken)));
        }

        return changes;
    }

    /// <summary>Counts and prices the event that is taken, and changes the person by it.</summary>
    private PersonView Happen(
        List<(Move Move, Term Taken)> moves,
        PersonView instant,
        PersonView person,
        ProgramBuilder program
    )
    {
        foreach (var (index, category) in Model.Categories.Index())
        {
            program.Earn(
                index,
                rewards.MoveAmount(category, moves, instant),
                person[TimeCredits.DiscountColumn(category.IsCost)]
            );
        }

        foreach (var (move, taken) in moves)
        {
            var occasion = person[Columns.OccasionOf(move)];
            program.Count(Model.Columns.OfMove(move.Index), taken);
            person = rewards.Set(move, taken, instant, occasion, person, program);
            var built = compiler.MoveSets.Build(
                [.. move.Shares.Select(share => compiler.Option(share, instant, "share"))],
                "to"
            );
            program.Watch(If(taken, compiler.Graph.Term(built.MoveSet.Stay), 0));
            var drawn = compiler.Choose(built, compiler.Uniform(StreamKey.OfShares(move.Name), occasion));
            foreach (
                var (state, isEntered) in move
                    .To.Select(state => (state, taken))
                    .Concat(drawn.Select(choice => (move.Shares[choice.Option].State, taken & choice.Taken)))
            )
            {
                person = rewards.Enter(state, isEntered, instant.Instant!.Value, person);
            }
        }

        return person;
    }

    /// <summary>Stops an endless run of events.</summary>
    private PersonView CountEvents(PersonView person, Term happens, Term cycle, ProgramBuilder program)
    {
        var count =
            If(
                person[PersonColumns.CycleOfEvents].Apply(Operation.Equal, cycle),
                person[PersonColumns.EventsInCycle],
                0
            ) + happens;
        var last = person[PersonColumns.LastEvent].Node;
        var rule = compiler.Graph.AddRule(
            (_, valueOf, _) =>
            {
                var move = Model.Moves.ElementAt((int)valueOf(last));
                return move.Location.Problem(
                    $"one person has had more than the limit of {Limits.EventsInACycle:N0} events in one "
                        + $"cycle, and the last was \"{move.Name}\"",
                    "Look for an event that leaves its own from true and takes no time, or for a rate that "
                        + "grows without bound."
                );
            }
        );
        program.Watch(
            compiler.Graph.Term(
                compiler.Graph.Check(
                    NodeKind.Never,
                    rule,
                    ((count > Limits.EventsInACycle) & (person[PersonColumns.LastEvent] >= 0)).Node
                )
            )
        );
        return person.With([(PersonColumns.EventsInCycle, count), (PersonColumns.CycleOfEvents, cycle)]);
    }
}
