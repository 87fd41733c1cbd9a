using PdSim.Engine.Formulas;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.People.Compiling;

/// <summary>Whether someone is in a state or a group, and the columns that this adds to.</summary>
/// <param name="YearsColumn">-1 if time in it is not reported.</param>
internal readonly record struct Membership(Term IsMember, int HeadColumn, int YearsColumn);

/// <summary>Compiles what a person earns and is counted in, and what a move does to them.</summary>
internal sealed class PersonRewards(PersonCompiler compiler)
{
    private Model Model => compiler.Model;

    private Columns Measures => Model.Columns;

    /// <summary>The person, for values that count only where they are alive.</summary>
    public PersonView Living(PersonView person) => person.With(PersonColumns.Alive, compiler.One);

    /// <summary>
    /// The sum of a category's amounts under one key. The dead earn only under their state's own name.
    /// </summary>
    public Term Amount(Category category, IReadOnlyList<ConditionalAmount> terms, PersonView person)
    {
        Term Total(IEnumerable<ConditionalAmount> some, PersonView view) =>
            compiler.Sum(some.Select(term => compiler.Graph.Term(compiler.Amount(category, term, view))));
        var amount = If(person[PersonColumns.Alive], Total(terms, Living(person)), 0);
        foreach (var dead in Model.States.Dead.Order())
        {
            var own = terms.Where(term => (term.Condition as Name)?.Word == Model.States.NameOf(new(0, dead)));
            amount += If(IsIn(new(0, dead), person), Total(own, person with { DeadState = dead }), 0);
        }

        return amount;
    }

    /// <summary>Being alive, in each living state, and in each group.</summary>
    public IEnumerable<Membership> Memberships(PersonView person, ProgramBuilder program)
    {
        var alive = person[PersonColumns.Alive];
        yield return new(alive, Measures.Alive, Measures.LifeYears);
        foreach (var state in Model.States.All.Where(state => !Model.States.IsDead(state)))
        {
            yield return new(
                state.Axis == 0 ? IsIn(state, person) : alive & IsIn(state, person),
                Measures.HeadCount(state),
                Measures.YearsIn(state)
            );
        }

        foreach (var (index, group) in Model.Groups.Index())
        {
            yield return new(
                program.Watch(alive & compiler.TermOf(group.Expression!, Living(person))),
                Measures.GroupHeadCount(index),
                Measures.YearsInGroup(index)
            );
        }
    }

    /// <summary>What head-counts add up among the living: memberships, and each attribute.</summary>
    public IEnumerable<(int Column, Term Value)> Heads(PersonView person, ProgramBuilder program) =>
        [
            .. Memberships(person, program).Select(member => (member.HeadColumn, member.IsMember)),
            .. Model.Attributes.Select(
                (_, index) =>
                    (
                        Measures.SumOf(index),
                        If(person[PersonColumns.Alive], person[compiler.Columns.OfAttribute(index)], 0)
                    )
            ),
        ];

    public void CountLiving(PersonView person, ProgramBuilder program, CreditCycles cycles = CreditCycles.Own)
    {
        foreach (var (column, value) in Heads(person, program))
        {
            program.Count(column, value, null, cycles);
        }
    }

    /// <param name="stay">
    /// Whether the dead stay in their block. If not, they are counted now for every later cycle too.
    /// </param>
    public void CountDead(PersonView person, ProgramBuilder program, bool stay)
    {
        foreach (var state in Model.States.Dead.Order().Select(dead => new AxisState(0, dead)))
        {
            program.Count(
                Measures.HeadCount(state),
                IsIn(state, person),
                null,
                stay ? CreditCycles.Own : CreditCycles.OwnAndLater
            );
        }
    }

    /// <summary>A category's amounts for whichever of some moves is taken.</summary>
    public Term MoveAmount(Category category, IEnumerable<(Move Move, Term Taken)> moves, PersonView person) =>
        compiler.Sum(
            from taken in moves
            where category.PerMove.ContainsKey(taken.Move.Index)
            select If(
                taken.Taken,
                compiler.Graph.Term(compiler.Amount(category, category.PerMove[taken.Move.Index], Living(person))),
                0
            )
        );

    /// <summary>Gives a move's attributes their new values, where it is taken.</summary>
    /// <param name="before">The person that the values are worked out from.</param>
    public PersonView Set(
        Move move,
        Term taken,
        PersonView before,
        Term occasion,
        PersonView person,
        ProgramBuilder program
    ) =>
        person.With(
            from set in move.Set
            let column = compiler.Columns.OfAttribute(set.Attribute)
            let value = compiler.NewValue(
                set.Attribute,
                set.Value,
                Living(before),
                $"set by {move.Name}",
                occasion,
                taken
            )
            select (column, program.Watch(If(taken, value, person[column])))
        );

    /// <summary>Puts someone in a state, where a move is taken.</summary>
    /// <param name="clock">What the axis's clock then reads.</param>
    public PersonView Enter(AxisState state, Term taken, Term clock, PersonView person)
    {
        var axis = compiler.Columns.OfAxis(state.Axis);
        var clockColumn = compiler.Columns.ClockOf(state.Axis);
        var alive = person[PersonColumns.Alive];
        return person.With([
            (axis, If(taken, state.Index, person[axis])),
            (clockColumn, If(taken, clock, person[clockColumn])),
            (PersonColumns.Alive, Model.States.IsDead(state) ? alive & !taken : alive),
        ]);
    }

    /// <summary>Applies <c>each_cycle</c> to the living.</summary>
    public PersonView Drift(PersonView person, ProgramBuilder program)
    {
        var alive = person[PersonColumns.Alive];
        return person.With(
            from attribute in Model.Attributes.Index()
            where attribute.Item.EachCycle is not null
            let column = compiler.Columns.OfAttribute(attribute.Index)
            let value = compiler.NewValue(
                attribute.Index,
                attribute.Item.EachCycle!,
                Living(person),
                "each_cycle",
                person.Cycle,
                alive
            )
            select (column, program.Watch(If(alive, value, person[column])))
        );
    }

    /// <summary>Credits what is earned and counted as a cycle begins.</summary>
    public void BeginCycle(PersonView person, ProgramBuilder program, CreditCycles cycles = CreditCycles.Own)
    {
        program.Count(Measures.PersonCycles, person[PersonColumns.Alive], null, cycles);
        foreach (var (index, category) in Model.Categories.Index())
        {
            program.Earn(
                index,
                Amount(category, category.PerCycle, person),
                program.Discount(category.IsCost, Moment.Early)
            );
        }
    }

    private Term IsIn(AxisState state, PersonView person) =>
        person[compiler.Columns.OfAxis(state.Axis)].Is(state.Index);
}
