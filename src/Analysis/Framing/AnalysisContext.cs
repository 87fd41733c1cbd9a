using System.Runtime.CompilerServices;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Framing;

/// <summary>What every analysis starts from: the model under the request's shared options, all checked.</summary>
internal sealed record AnalysisContext
{
    private const int MostReplicates = 100_000;
    private const int MostThresholds = 1_000;
    private const int IndividualsFrom = 10_000;

    // For a model that has only individuals: how many there are unless the request says, and the rough nanoseconds of
    // work below which an evaluation is not worth dividing.
    private const int UsualPeople = 100_000;
    private const double LeastWorkForShards = 1.5e8;

    public required StudyRequest Request { get; init; }

    /// <summary>For looking at the model, such as its parameters' values. Outcomes come from a runner.</summary>
    public required Solver Solver { get; init; }

    public required RunOptions Options { get; init; }

    /// <summary>The scenarios to run, the reference among them.</summary>
    public required IReadOnlyList<string> Scenarios { get; init; }

    public required string Reference { get; init; }

    public required string Perspective { get; init; }

    public required IReadOnlyList<double> Thresholds { get; init; }

    public required MeasureSet Measures { get; init; }

    /// <summary>The reference scenario, with no draw.</summary>
    public required IBoundModel Bound { get; init; }

    public required Census Census { get; init; }

    /// <summary>The model with the request's overrides.</summary>
    public Model Model => Solver.Model;

    /// <summary>Whether people are simulated, so that figures have sampling noise.</summary>
    public bool IsSampled => Options.Method == Method.Individuals;

    /// <summary>Whether an evaluation is worth dividing among shards. Otherwise one worker solves it whole.</summary>
    public bool NeedsShards =>
        IsSampled && (Model.NeedsIndividuals is null || Request.ShardSize is not null || Work > LeastWorkForShards);

    public int Replicates => IsSampled ? Request.Replicates : 1;

    /// <summary>Roughly how many nanoseconds of one core an evaluation takes.</summary>
    public double Work => Bound.EstimateWork(IsSampled ? Census.Total * Options.Scale : null);

    public static AnalysisContext Of(StudyRequest request, Model written)
    {
        CheckNumbers(request);
        var exact = new RunOptions(
            new SortedDictionary<string, string>(request.Set.ToDictionary(), StringComparer.Ordinal),
            Method.Exact,
            1,
            request.Seed,
            Stratification.None
        )
        {
            Totals = written.NeedsIndividuals is null ? null : ScopeOf(request, written),
        };
        var solver = new Solver(written, exact);
        var model = solver.Model;
        var (scenarios, reference) = ScenarioChoice.Of(request, model);
        var perspective = ScopeOf(request, model).Perspective;
        var bound = solver.Bind(new Evaluation(reference));
        var census = bound.TakeCensus();
        var method = MethodOf(request, model, census);
        var usualScale =
            model.NeedsIndividuals is null || (request is RunRequest && census.Total >= UsualPeople)
                ? 1
                : UsualPeople / census.Total;
        var context = new AnalysisContext
        {
            Request = request,
            Solver = solver,
            Options =
                method == Method.Exact
                    ? exact
                    : exact with
                    {
                        Method = method,
                        Scale = request.People / census.Total ?? request.Scale ?? usualScale,
                    },
            Scenarios = scenarios,
            Reference = reference,
            Perspective = perspective,
            Thresholds =
            [
                .. (
                    request.Thresholds.Count > 0 ? request.Thresholds : Settings.Thresholds(bound.Parameters)
                ).DistinctBy(KeyOf),
            ],
            Measures = new MeasureSet(model, model.Perspectives[perspective], bound.Clock, request.Years),
            Bound = bound,
            Census = census,
        };
        context.Measures.Window(bound.Clock.Cycles);
        return context.SimulatedPeople() == 0
            ? throw new InputException("at this scale nobody would be simulated; use --people to say how many")
            : context;
    }

    /// <summary>A threshold as results are keyed by it.</summary>
    public static string KeyOf(double threshold) => threshold.ToString("0.###############");

    /// <summary>How many people one run of the reference scenario simulates; null if it is solved exactly.</summary>
    public long? SimulatedPeople()
    {
        if (!IsSampled)
        {
            return null;
        }

        var rounding = new SystematicRounding(Options.Scale, new RandomSource(Options.Seed, 0, 0));
        return Census.Groups.Sum(people => (long)rounding.Next(people));
    }

    public AnalysisContext SplitBy(Stratification strata) => this with { Options = Options with { Strata = strata } };

    /// <summary>
    /// Gives the outcomes of each unit of work in turn. A unit, such as an iteration, is never split.
    /// </summary>
    public IAsyncEnumerable<Outcome[]> EvaluateAsync(
        StudyRunner runner,
        IEnumerable<IReadOnlyList<Evaluation>> units,
        CancellationToken cancellation
    ) => Batching.ByUnitAsync(this, units, batches => runner.EvaluateAsync(batches, cancellation));

    /// <summary>Gives again the outcomes of units that have been evaluated.</summary>
    public IAsyncEnumerable<Outcome[]> RecallAsync(
        StudyRunner runner,
        IEnumerable<IReadOnlyList<Evaluation>> units,
        CancellationToken cancellation
    ) =>
        Batching.ByUnitAsync(this, units, batches =>
            batches
                .ToAsyncEnumerable()
                .Select(async (Batch batch, CancellationToken _) => await runner.RecallAsync(batch, cancellation))
        );

    /// <summary>Gives each evaluation's outcome in turn, as the mean of its replicates.</summary>
    public async IAsyncEnumerable<Outcome> MeansAsync(
        StudyRunner runner,
        IEnumerable<Evaluation> evaluations,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var units =
            from evaluation in evaluations
            from replicate in Enumerable.Range(0, Replicates)
            select new[] { evaluation with { Replicate = replicate } };
        var sum = (Outcome?)null;
        var count = 0;
        await foreach (var outcomes in EvaluateAsync(runner, units, cancellation))
        {
            sum = sum?.Plus(outcomes[0]) ?? outcomes[0];
            if (++count == Replicates)
            {
                yield return sum.DividedBy(count);
                sum = null;
                count = 0;
            }
        }
    }

    /// <summary>
    /// Refuses a result that is too large. It is written out as text, so it must stay well within what one array can
    /// hold.
    /// </summary>
    public static void RequireRoom(double figures, double most, string advice)
    {
        if (figures > most)
        {
            throw new InputException(
                $"this result would hold {figures:N0} figures, and the limit is {most:N0}; {advice}"
            );
        }
    }

    /// <summary>What every result starts with.</summary>
    /// <param name="withIcer">The reference scenario's totals, if the result shows an ICER.</param>
    /// <param name="warnings">The analysis's own.</param>
    public StudyResult Header(double[]? withIcer, IEnumerable<string> warnings) =>
        new()
        {
            Format = PdSimJson.ResultFormat,
            Analysis = Request.Analysis,
            Model = ModelDescription.Of(this),
            Method = Options.Method,
            Seed = Options.Seed,
            Perspective = Perspective,
            Reference = Reference,
            Options = new ResultOptions
            {
                Scenarios = Scenarios,
                Thresholds = Thresholds,
                Set = Options.Set,
                Years = Request.Years,
                Scale = !IsSampled ? null : Options.Scale,
                SimulatedPeople = SimulatedPeople(),
                Replicates = Replicates,
            },
            Warnings = [.. AnalysisWarnings.Of(this, withIcer).Concat(warnings).Distinct()],
        };

    private static TotalsScope ScopeOf(StudyRequest request, Model model)
    {
        var perspective = request.Perspective ?? model.Perspectives.GetAt(0).Key;
        return model.Perspectives.ContainsKey(perspective)
            ? new TotalsScope(perspective, request.Years)
            : throw new InputException(
                $"there is no perspective \"{perspective}\"{Spelling.Hint(perspective, model.Perspectives.Keys)}"
            );
    }

    private static Method MethodOf(StudyRequest request, Model model, Census census)
    {
        var isSized = request.People is not null || request.Scale is not null;
        var method = request.Method
            ?? model switch
            {
                { NeedsIndividuals: not null } => Method.Individuals,
                { Structure: Structure.Partition } => Method.Exact,
                _ => isSized || (request is RunRequest && census.Total >= IndividualsFrom)
                    ? Method.Individuals
                    : Method.Exact,
            };
        model.Require(method);
        return method;
    }

    private static void CheckNumbers(StudyRequest request)
    {
        var fault = request switch
        {
            { People: not null, Scale: not null } => "give a scale or a number of people, not both",
            { Scale: { } scale } when !(scale > 0 && double.IsFinite(scale)) =>
                $"the scale must be above 0, and it is {scale}",
            { People: < 1 or > Limits.People } =>
                $"the number of people must be from 1 to the limit of 2 billion, and it is {request.People}",
            { Replicates: < 1 or > MostReplicates } =>
                $"replicates must be from 1 to {MostReplicates:N0}, and it is {request.Replicates}",
            { Thresholds.Count: > MostThresholds } =>
                $"there may be at most {MostThresholds:N0} thresholds, and there are {request.Thresholds.Count:N0}",
            { ShardSize: < 1 } => $"the shard size must be at least 1, and it is {request.ShardSize}",
            { Years: { } years } when !(years.From <= years.To && double.IsFinite(years.To - years.From)) =>
                $"years must run from the earlier to the later, and they are {years.From}-{years.To}",
            _ when !request.Thresholds.All(threshold => threshold >= 0 && double.IsFinite(threshold)) =>
                "a threshold must be a number that is not negative",
            _ when request.Scenarios.Contains(null)
                    || request.Set.Values.Contains(null)
                    || request.Model.Files.Values.Contains(null) =>
                "a request may not hold null as a scenario, an override or a file",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }
}
