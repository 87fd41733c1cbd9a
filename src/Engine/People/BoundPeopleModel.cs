using PdSim.Documents;
using PdSim.Engine.People.Compiling;
using PdSim.Engine.Pricing;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.People;

/// <summary>A scenario of the People engine with one draw's parameters.</summary>
internal sealed class BoundPeopleModel : IBoundModel
{
    // Each of these takes 40 bytes in every shard that is running.
    private const int MostSums = 5_000_000;
    private readonly PeopleEngine engine;
    private readonly (Discounts Costs, Discounts Qalys)[] discounts;

    public BoundPeopleModel(PeopleEngine engine, ParameterValues parameters, Settings settings)
    {
        this.engine = engine;
        Parameters = parameters;
        Settings = settings;
        var strata = Compiled.Options.Strata.Count(Model.Population.Sexes.Count);
        if ((double)strata * (Clock.Cycles + 1) * Compiled.Sums > MostSums)
        {
            throw Limits.TooLarge(
                Model,
                $"it adds up {Compiled.Sums:N0} figures in each of {Clock.Cycles:N0} cycles and "
                    + $"{PlainText.Count(strata, "stratum", "strata")}"
            );
        }

        BlockPlan.CheckSize(Model, Clock);
        StrataCount = (int)strata;
        discounts = Discounts.ByCycle(settings, Model.Time.DiscountAt);
    }

    public ParameterValues Parameters { get; }

    public Settings Settings { get; }

    public Clock Clock => Settings.Clock;

    public Model Model => Parameters.Resolved.Model;

    public CompiledPeople Compiled => engine.Compiled;

    public CompiledPeople CompiledForHistories => engine.CompiledForHistories;

    /// <summary>How many strata hold people.</summary>
    public int StrataCount { get; }

    /// <summary>How many numbers a run adds up.</summary>
    public int SumsOf(CompiledPeople compiled) =>
        SubSamples.Numbers + (StrataCount * (Clock.Cycles + 1) * compiled.Sums);

    public double Input(CycleInput input, int cycle, int entryCycle) =>
        input switch
        {
            CycleInput.SinceEntry => (Clock.Elapsed(cycle) - Clock.Elapsed(entryCycle)) * Clock.CycleLength,
            CycleInput.EntryTime => Math.Max(entryCycle - 1, 0) * Clock.CycleLength,
            CycleInput.Horizon => Clock.Cycles * Clock.CycleLength,
            CycleInput.Weight => Clock.WeightIn(cycle),
            CycleInput.InTotals => Compiled.Options.Years?.Covers(Clock.Year(cycle)) == false ? 0 : 1,
            CycleInput.CostOnEntry => discounts[cycle].Costs.OnEntry,
            CycleInput.CostEarly => discounts[cycle].Costs.Early,
            CycleInput.CostLate => discounts[cycle].Costs.Late,
            CycleInput.QalyOnEntry => discounts[cycle].Qalys.OnEntry,
            CycleInput.QalyEarly => discounts[cycle].Qalys.Early,
            _ => discounts[cycle].Qalys.Late,
        };

    public EntryCounter NewEntryCounter() => new(Parameters, Settings, engine.Intakes);

    public Census TakeCensus() => NewEntryCounter().TakeCensus().Checked(Model);

    public IEnumerable<int> StatesLeftBy(Move move, int axis)
    {
        var compiler = new PersonCompiler(Parameters.Resolved, Compiled.Columns);
        bool IsOpenIn(int state) =>
            !compiler
                .TermOf(
                    move.From,
                    compiler.Person.With([
                        (compiler.Columns.OfAxis(axis), compiler.Graph.Number(state)),
                        (PersonColumns.Alive, compiler.One),
                    ])
                )
                .IsZero;
        return
        [
            .. Enumerable
                .Range(0, Model.States.Axes[axis].States.Count)
                .Where(state => !Model.States.IsDead(new(axis, state)) && IsOpenIn(state)),
        ];
    }

    public double EstimateWork(double? people)
    {
        const double NanosecondsANode = 0.08;
        const double NanosecondsACycle = 3000;
        var programs = Compiled.Programs;
        var events = Compiled.HasEvents ? (1 + Model.Moves.Count()) * programs[1].Nodes.Length : 0;
        var life =
            programs[Compiled.FirstEntry].Nodes.Length
            + events
            + ((Compiled.Leaps ? 1.0 : Clock.Cycles) * programs[0].Nodes.Length);
        return (Clock.Cycles * NanosecondsACycle) + (people ?? 0) * life * NanosecondsANode;
    }

    public Outcome Solve(CancellationToken cancellation) =>
        throw new InvalidOperationException("People with numbers of their own cannot be solved exactly.");

    public ISimulation Simulate(RandomSource random, double scale, int? shardSize, CancellationToken cancellation) =>
        new PeopleSimulation(this, random, scale, shardSize);
}
