using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>How a model is solved.</summary>
public enum Method
{
    /// <summary>Expected numbers, with no sampling noise.</summary>
    Exact,

    /// <summary>Whole people, each with their own random numbers.</summary>
    Individuals,
}

/// <summary>The years that totals cover, both ends included.</summary>
/// <param name="From">The first year.</param>
/// <param name="To">The last year.</param>
public sealed record YearRange(double From, double To)
{
    /// <summary>
    /// Whether totals cover the cycle with this year on its clock. A whole year runs up to the next, so it holds all of
    /// its months.
    /// </summary>
    internal bool Covers(double year) => year + 1e-9 >= From && year + 1e-9 < To + (double.IsInteger(To) ? 1 : 2e-9);
}

/// <summary>An analysis of a model, with the options that all analyses share.</summary>
/// <param name="Model">The model's files.</param>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "analysis")]
[JsonDerivedType(typeof(RunRequest), "run")]
[JsonDerivedType(typeof(PsaRequest), "psa")]
[JsonDerivedType(typeof(OneWayRequest), "one-way")]
[JsonDerivedType(typeof(SweepRequest), "sweep")]
[JsonDerivedType(typeof(BreakEvenRequest), "break-even")]
[JsonDerivedType(typeof(AttributeRequest), "attribute")]
[JsonDerivedType(typeof(ValidateRequest), "validate")]
[JsonDerivedType(typeof(CalibrateRequest), "calibrate")]
[JsonDerivedType(typeof(AppraiseRequest), "appraise")]
public abstract record StudyRequest(ModelBundle Model)
{
    /// <summary>The analysis's name, which is also its command.</summary>
    internal abstract string Analysis { get; }

    /// <summary>
    /// By default individuals with a scale or a number of people, or for a run of 10,000 people or more; otherwise
    /// exact.
    /// </summary>
    public Method? Method { get; init; }

    /// <summary>The fraction of the population to simulate. Results are always at the model's own size.</summary>
    public double? Scale { get; init; }

    /// <summary>How many people to simulate in all, in place of a scale.</summary>
    public long? People { get; init; }

    /// <summary>Fixes every random number.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>How many times to repeat each run of individuals with fresh random numbers.</summary>
    public int Replicates { get; init; } = 1;

    /// <summary>The scenarios to run; all if empty.</summary>
    public IReadOnlyList<string> Scenarios { get; init; } = [];

    /// <summary>The scenario that the others are compared with.</summary>
    public string? Reference { get; init; }

    /// <summary>Limits totals to these years.</summary>
    public YearRange? Years { get; init; }

    /// <summary>
    /// Expressions that replace parameters or formulas, by name. A scenario's own override still wins.
    /// </summary>
    public IReadOnlyDictionary<string, string> Set { get; init; } = new Dictionary<string, string>();

    /// <summary>The perspective that adds up cost and QALYs; by default the model's first.</summary>
    public string? Perspective { get; init; }

    /// <summary>Amounts per QALY; the model's if empty.</summary>
    public IReadOnlyList<double> Thresholds { get; init; } = [];

    /// <summary>The most people in one shard. It changes the speed, never the result.</summary>
    public int? ShardSize { get; init; }
}

/// <summary>An analysis whose result is a <typeparamref name="TResult"/>.</summary>
/// <typeparam name="TResult">The type of its result.</typeparam>
/// <param name="Model">The model's files.</param>
public abstract record StudyRequest<TResult>(ModelBundle Model) : StudyRequest(Model)
    where TResult : StudyResult;
