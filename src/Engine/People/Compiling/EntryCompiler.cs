using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.People.Compiling;

/// <summary>Compiles how the baseline population, or a cycle's entrants, come into the model.</summary>
internal sealed class EntryCompiler(PersonCompiler compiler, PeopleOptions options, Intake intake, bool deadStay)
{
    /// <summary>What stands in a column for a cell that a sample lacks. No value of a person can be infinite.</summary>
    public const double Missing = double.PositiveInfinity;

    private readonly PersonRewards rewards = new(compiler);

    private Model Model => compiler.Model;

    private bool IsBaseline => intake == Model.Population.Baseline;

    /// <summary>Makes each person's traits, attributes and states, and counts the baseline.</summary>
    public PersonProgram Make()
    {
        var program = new ProgramBuilder(compiler, options);
        var person = compiler.Person.With(Blank());
        foreach (var variable in EntryOrder.Of(compiler.Resolved, intake))
        {
            var column = compiler.Columns.Of(variable);
            var value = program.Watch(ValueOf(variable, compiler.Person[column], person, program));
            person = person.With(column, value);
            if (variable == new Variable(VariableKind.Axis, 0))
            {
                person = person.With(
                    PersonColumns.Alive,
                    Model.States.Dead.Order().Aggregate(compiler.One, (alive, dead) => alive & !value.Is(dead))
                );
            }
        }

        person = person.With(PersonColumns.Origin, OriginOf(person, program));
        if (IsBaseline)
        {
            rewards.CountLiving(person, program);
            rewards.CountDead(person, program, deadStay);
        }

        return program.Build(person);
    }

    /// <summary>Credits what is earned and counted as their first cycle begins.</summary>
    public PersonProgram Begin()
    {
        var program = new ProgramBuilder(compiler, options);
        var person = compiler.Person;
        foreach (var (index, category) in Model.Categories.Index())
        {
            program.Earn(
                index,
                rewards.Amount(category, category.PerEntry, person),
                program.Discount(category.IsCost, Moment.OnEntry)
            );
        }

        program.Count(Model.Columns.Entrants, IsBaseline ? compiler.Zero : compiler.One);
        if (!IsBaseline && !deadStay)
        {
            rewards.CountDead(person, program, stay: false);
        }
        return program.Build(person);
    }

    /// <summary>The first values of the columns that the engine keeps for itself.</summary>
    private List<(int, Term)> Blank()
    {
        var hasEvents = Model.Structure == Structure.Events;
        var clock = hasEvents ? compiler.Input(CycleInput.EntryTime) : compiler.One;
        List<(int, Term)> blank =
        [
            (PersonColumns.Alive, compiler.One),
            (PersonColumns.Cost, compiler.Zero),
            (PersonColumns.Qaly, compiler.Zero),
            .. Model.States.Axes.Select((_, axis) => (compiler.Columns.ClockOf(axis), clock)),
            .. Enumerable
                .Range(0, options.KeepsFigures ? Model.Columns.Count : 0)
                .Select(measure => (compiler.Columns.OfMeasure(measure), compiler.Zero)),
        ];
        return hasEvents ? [.. blank, .. EventCompiler.Blank(compiler)] : blank;
    }

    /// <param name="given">What a sample has put in its column.</param>
    private Term ValueOf(Variable variable, Term given, PersonView person, ProgramBuilder program)
    {
        if (variable.Kind == VariableKind.Trait && options.RemovedTraits.Contains(Model.NameOf(variable)))
        {
            return compiler.Zero;
        }
        if (intake.Sample?.Gives(variable) == true)
        {
            return given;
        }

        var isMade = intake.Sample?.Given.ContainsKey(variable) == true ? given.Is(Missing) : compiler.One;
        var made = variable.Kind switch
        {
            VariableKind.Trait => Trait(Model.Traits[variable.Index], person),
            VariableKind.Attribute => compiler.NewValue(
                variable.Index,
                Model.Attributes[variable.Index].Start!,
                person,
                "start",
                compiler.Zero,
                isMade
            ),
            _ => State(variable.Index, person, isMade, program),
        };
        return If(isMade, made, given);
    }

    private Term Trait(Trait trait, PersonView person) =>
        compiler.Uniform(StreamKey.OfTrait(trait.Name), compiler.Zero)
        < compiler.Graph.Term(compiler.Prevalence(trait, person));

    private Term State(int axis, PersonView person, Term isMade, ProgramBuilder program)
    {
        var shares = intake.Start.Where(share => share.State.Axis == axis).ToList();
        var built = compiler.MoveSets.Build(
            shares.ConvertAll(share => compiler.Option(share, person, "starting share")),
            "start"
        );
        program.Watch(If(isMade & person[PersonColumns.Alive], compiler.Graph.Term(built.MoveSet.Stay), 0));
        var uniform = compiler.Uniform(StreamKey.OfAxis(Model.States.Axes[axis].Name), compiler.Zero);
        return compiler
            .Choose(built, uniform)
            .Aggregate(compiler.Zero, (state, choice) => If(choice.Taken, shares[choice.Option].State.Index, state));
    }

    private Term OriginOf(PersonView person, ProgramBuilder program)
    {
        Term Part(EntrySplit split)
        {
            var value = person[compiler.Columns.Of(split.Variable)];
            return split.Variable switch
            {
                { Kind: VariableKind.Attribute } => program.BandOf(value, split.Cuts),
                { Index: 0 } => value,
                _ => If(person[PersonColumns.Alive], value, split.Count - 1),
            };
        }

        return (options.Strata.OnEntry ?? []).Aggregate(compiler.Zero, (origin, split) =>
            (origin * split.Count) + Part(split)
        );
    }
}
