using PdSim.Engine.Curves;
using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.People.Compiling;

/// <summary>Compiles one whole cycle of steps, from the first state's rewards to the head-counts.</summary>
internal sealed class CycleCompiler(PersonCompiler compiler, PeopleOptions options, bool deadStay)
{
    private readonly PersonRewards rewards = new(compiler);
    private readonly ProgramBuilder program = new(compiler, options);

    // For each axis, whether a move has named one of its states in this cycle.
    private readonly Term[] restarted = [.. compiler.Model.States.Axes.Select(_ => compiler.Zero)];
    private Term weight = compiler.Input(CycleInput.Weight);

    private Model Model => compiler.Model;

    public PersonProgram Compile()
    {
        var first = deadStay ? compiler.Person : rewards.Living(compiler.Person);
        rewards.BeginCycle(first, program);
        var last = Model.Steps.Aggregate(first, Take);
        last = last.With(
            restarted.Select(
                (wasRestarted, axis) =>
                    (compiler.Columns.ClockOf(axis), last[compiler.Columns.ClockOf(axis)] + !wasRestarted)
            )
        );
        last = rewards.Drift(last, program);
        Live(first, weight, Moment.Early);
        Live(last, 1 - weight, Moment.Late);
        program.Count(Model.Columns.Deaths, first[PersonColumns.Alive] - last[PersonColumns.Alive]);
        rewards.CountLiving(last, program);
        rewards.CountDead(last, program, deadStay);
        return program.Build(last);
    }

    private PersonView Take(PersonView before, Step step)
    {
        var living = rewards.Living(before);
        var open = step
            .Moves.Select(move => (Move: move, IsOpen: IsOpen(move, before)))
            .Where(entry => !entry.IsOpen.IsZero)
            .ToList();
        var built = compiler.MoveSets.Build(
            open.ConvertAll(entry => new MoveOption(
                entry.Move.Name,
                entry.Move.Location,
                entry.IsOpen.Node,
                entry.Move.IsRate,
                ChanceOf(entry.Move, living)
            ))
        );
        program.Watch(compiler.Graph.Term(built.MoveSet.Stay));
        var moves = compiler
            .Choose(built, compiler.Uniform(StreamKey.OfStep(step), before.Cycle))
            .ConvertAll(choice => (open[choice.Option].Move, choice.Taken));
        foreach (var (index, category) in Model.Categories.Index())
        {
            program.Earn(
                index,
                rewards.MoveAmount(category, moves, before),
                program.Discount(category.IsCost, Moment.Late)
            );
        }

        var person = before;
        foreach (var (move, taken) in moves)
        {
            program.Count(Model.Columns.OfMove(move.Index), taken);
            if (compiler.Weight(move, living, built.Hazard) is var own and >= 0)
            {
                weight = program.Watch(If(taken, compiler.Graph.Term(own), weight));
            }

            person = rewards.Set(move, taken, before, before.Cycle, person, program);
            foreach (var state in move.To)
            {
                person = rewards.Enter(state, taken, compiler.One, person);
                restarted[state.Axis] |= taken;
            }
        }

        return person;
    }

    private Term IsOpen(Move move, PersonView person)
    {
        var isRunning = move.Hazard is { Axis: >= 0 and var axis } ? !restarted[axis] : compiler.One;
        return person[PersonColumns.Alive] & isRunning & compiler.TermOf(move.From, rewards.Living(person));
    }

    private int ChanceOf(Move move, PersonView person)
    {
        if (move.Hazard is null)
        {
            return compiler.Chance(move, person);
        }

        var curve = new MoveCurve<PersonView>(compiler, move, person);
        return curve
            .RateInCycle(curve.ClockAtStart(person.Cycle, person.Age, axis => person[compiler.Columns.ClockOf(axis)]))
            .Node;
    }

    /// <summary>Credits a share of the cycle as lived in one state.</summary>
    private void Live(PersonView person, Term share, Moment moment)
    {
        foreach (var member in rewards.Memberships(person, program))
        {
            program.Count(member.YearsColumn, member.IsMember, share * compiler.CycleLength);
        }

        foreach (var (index, category) in Model.Categories.Index())
        {
            var amount = share.Weigh(rewards.Amount(category, category.PerYear, person));
            program.Earn(
                index,
                amount,
                compiler.CycleLength * program.Discount(category.IsCost, moment),
                compiler.CycleLength
            );
        }
    }
}
