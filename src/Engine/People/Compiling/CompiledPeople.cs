using System.Collections.Concurrent;
using PdSim.Engine.Formulas;
using PdSim.Engine.People.Vectors;
using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.People.Compiling;

/// <summary>What a scenario is compiled for, beside the model.</summary>
/// <param name="Categories">Those that a person's own totals add up.</param>
/// <param name="Years">The years that those totals cover; null for all.</param>
/// <param name="KeepsFigures">Whether each person keeps every measure, for histories.</param>
internal sealed record PeopleOptions(
    IReadOnlyList<string> RemovedTraits,
    Stratification Strata,
    int[] Categories,
    YearRange? Years,
    bool KeepsFigures = false
);

/// <summary>
/// One scenario as programs over the columns of a block. It holds no parameter's value, so every draw shares it.
/// </summary>
internal sealed class CompiledPeople
{
    private readonly ConcurrentDictionary<(int, bool, bool, VectorWidth), VectorSchedule> schedules = [];

    public CompiledPeople(ResolvedScenario resolved, PeopleOptions options)
    {
        var model = resolved.Model;
        Options = options;
        Columns = new PersonColumns(model, options.KeepsFigures);
        var compiler = new PersonCompiler(resolved, Columns);
        Graph = compiler.Graph;
        DeadStay = options.Strata.AgeCuts.Count > 0 || DeadEarn(model);
        HasEvents = model.Structure == Structure.Events;
        Leaps =
            HasEvents && !DeadStay && !options.KeepsFigures && options.Years is null && EventCompiler.CanLeap(resolved);
        var entries = model.Population.Intakes.Select(intake => new EntryCompiler(compiler, options, intake, DeadStay));
        var events = new EventCompiler(compiler, options, DeadStay, Leaps);
        PersonProgram[] life =
            !HasEvents ? [new CycleCompiler(compiler, options, DeadStay).Compile()]
            : Leaps ? [events.Open(), events.Advance()]
            : [events.Open(), events.Advance(), events.Close()];
        FirstEntry = life.Length;
        PersonProgram[] programs = [.. life, .. entries.SelectMany(entry => new[] { entry.Make(), entry.Begin() })];
        Overall =
        [
            .. from category in model.Categories.Index()
            where category.Item.Overall is not null
            let amount = compiler.Amount(category.Item, category.Item.Overall!, compiler.Person)
            select new Credit(
                category.Index,
                amount,
                compiler.Input(category.Item.IsCost ? CycleInput.CostEarly : CycleInput.QalyEarly).Node,
                CreditCycles.Own
            ),
        ];
        LiveColumns = FindLiveColumns(programs, model);
        Programs = Array.ConvertAll(programs, Finish);
        CreditGroups = CreditGroup.Of(Programs);
        var factors = NeededBy([
            .. Programs.SelectMany(program => program.Credits).Concat(Overall).Select(credit => credit.Factor),
            .. Overall.Select(credit => credit.Node),
        ]);
        Factors = Array.FindAll(factors, node => !IsByDraw(node));
        ByDraw = [.. Programs.SelectMany(program => program.Nodes).Union(factors).Where(IsByDraw).Order()];
    }

    public PeopleOptions Options { get; }

    public ExpressionGraph Graph { get; }

    public PersonColumns Columns { get; }

    /// <summary>
    /// Whether the dead stay in their block, because they still earn or still pass through bands of age.
    /// </summary>
    public bool DeadStay { get; }

    public bool HasEvents { get; }

    /// <summary>Whether people go straight from one event to the next, and not a cycle at a time.</summary>
    public bool Leaps { get; }

    /// <summary>The cycle, or the programs of events in order. Then the two of each intake.</summary>
    public PersonProgram[] Programs { get; }

    /// <summary>The index among the programs of the baseline's first.</summary>
    public int FirstEntry { get; }

    public CreditGroup[] CreditGroups { get; }

    /// <summary>The amounts that belong to nobody.</summary>
    public Credit[] Overall { get; }

    /// <summary>The columns that anything reads.</summary>
    public int[] LiveColumns { get; }

    /// <summary>The nodes that are the same for everyone in every cycle.</summary>
    public int[] ByDraw { get; }

    /// <summary>The other nodes that pricing a cycle's sums needs.</summary>
    public int[] Factors { get; }

    /// <summary>How many sums each cycle and stratum has.</summary>
    public int Sums { get; private set; }

    public bool IsByDraw(int node) => (Graph.DependenciesOf(node) & ~Dependencies.Formula) == 0;

    public VectorSchedule Schedule(int program, bool isOneGroup, bool isWary, VectorWidth width) =>
        schedules.GetOrAdd((program, isOneGroup, isWary, width), _ => new VectorSchedule(
            this,
            Programs[program],
            new VectorSteps(this, Programs[program], isOneGroup, isWary),
            width
        ));

    private static bool DeadEarn(Model model) =>
        model
            .Categories.SelectMany(category => category.PerYear.Concat(category.PerCycle))
            .Any(term =>
                term.Condition is Name name
                && model.States.Dead.Any(dead => model.States.NameOf(new(0, dead)) == name.Word)
            );

    private int[] NeededBy(IEnumerable<int> roots) =>
        [.. EvaluationSchedule.Needed(Graph, roots).Index().Where(node => node.Item).Select(node => node.Index)];

    private int[] FindLiveColumns(PersonProgram[] programs, Model model)
    {
        HashSet<int> live =
        [
            PersonColumns.Label,
            PersonColumns.EntryAge,
            PersonColumns.Sex,
            PersonColumns.Alive,
            PersonColumns.Cost,
            PersonColumns.Qaly,
            .. model.Variables.Select(Columns.Of),
        ];
        live.UnionWith(HasEvents ? [PersonColumns.Busy, PersonColumns.Now] : []);
        live.UnionWith(
            Options.KeepsFigures
                ? [PersonColumns.LastEvent, .. Enumerable.Range(0, model.Columns.Count).Select(Columns.OfMeasure)]
                : []
        );
        for (var known = 0; known < live.Count; )
        {
            known = live.Count;
            var needed = NeededBy(programs.SelectMany(program => Only(program, live).Roots));
            live.UnionWith(
                needed.Where(node => Graph[node].Kind == NodeKind.Column).Select(node => (int)Graph[node].Tag)
            );
        }

        return [.. live.Order()];
    }

    private static PersonProgram Only(PersonProgram program, ICollection<int> columns) =>
        program with
        {
            Outputs = Array.FindAll(program.Outputs, output => columns.Contains(output.Column)),
        };

    private PersonProgram Finish(PersonProgram program)
    {
        var live = Only(program, LiveColumns);
        Sums += live.Summed.Length;
        return live with { Nodes = NeededBy(live.Roots), FirstSum = Sums - live.Summed.Length };
    }
}
