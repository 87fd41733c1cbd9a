using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>What happens in each scenario, and which is worth it?</summary>
/// <param name="Model">The model's files.</param>
public sealed record RunRequest(ModelBundle Model) : StudyRequest<RunResult>(Model)
{
    internal override string Analysis => "run";

    /// <summary>Further pairs to compare, each <c>A:B</c> for A minus B.</summary>
    public IReadOnlyList<string> Compare { get; init; } = [];

    /// <summary>
    /// Strata, crossed with each other: <c>sex</c>, <c>age</c>, <c>age=65,80</c>, <c>entry-age</c> or a trait.
    /// </summary>
    public IReadOnlyList<string> By { get; init; } = [];
}

/// <summary>A probabilistic sensitivity analysis, with the value of information.</summary>
/// <param name="Model">The model's files.</param>
public sealed record PsaRequest(ModelBundle Model) : StudyRequest<PsaResult>(Model)
{
    internal override string Analysis => "psa";

    /// <summary>How many times to draw the parameters.</summary>
    public int Iterations { get; init; } = 1000;

    /// <summary>Further pairs to compare, each <c>A:B</c> for A minus B.</summary>
    public IReadOnlyList<string> Compare { get; init; } = [];

    /// <summary>Subgroups, as in <see cref="RunRequest.By"/>.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>Other assumptions, each run over the same draws.</summary>
    public IReadOnlyList<StudyCase> Cases { get; init; } = [];

    /// <summary>Named sets of parameters whose joint EVPPI is wanted.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> Groups { get; init; } =
        new Dictionary<string, IReadOnlyList<string>>();
}

/// <summary>A parameter to vary between two values.</summary>
/// <param name="Name">The parameter.</param>
/// <param name="Low">The low value; by default the low end of its range.</param>
/// <param name="High">The high value; by default the high end of its range.</param>
public sealed record Variation(string Name, double? Low = null, double? High = null);

/// <summary>Which inputs matter, taken one at a time?</summary>
/// <param name="Model">The model's files.</param>
public sealed record OneWayRequest(ModelBundle Model) : StudyRequest<OneWayResult>(Model)
{
    internal override string Analysis => "one-way";

    /// <summary>What to vary; every parameter with a range or a distribution if empty.</summary>
    public IReadOnlyList<Variation> Vary { get; init; } = [];

    /// <summary>The measures, or <c>icer</c>, to rank by in place of incremental net benefit.</summary>
    public IReadOnlyList<string> Measures { get; init; } = [];

    /// <summary>Gives a parameter with no range one of this many percent either side of its value.</summary>
    public double? Percent { get; init; }
}

/// <summary>One dimension of a sweep's grid.</summary>
/// <param name="Name">The parameter.</param>
/// <param name="Values">The values that it takes.</param>
public sealed record SweepAxis(string Name, IReadOnlyList<double> Values);

/// <summary>Results over a grid of parameter values, or a list of cases.</summary>
/// <param name="Model">The model's files.</param>
public sealed record SweepRequest(ModelBundle Model) : StudyRequest<SweepResult>(Model)
{
    internal override string Analysis => "sweep";

    /// <summary>The grid; the last axis changes fastest.</summary>
    public IReadOnlyList<SweepAxis> Vary { get; init; } = [];

    /// <summary>Cases in place of a grid, each a value for some parameters.</summary>
    public IReadOnlyList<IReadOnlyDictionary<string, double>> Cases { get; init; } = [];

    /// <summary>For each of the <see cref="Cases"/>, in order, the curves that it replaces by others.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<IReadOnlyDictionary<string, string>>? CaseCurves { get; init; }

    /// <summary>A name for each of the <see cref="Cases"/>, in order; an empty one leaves its case unnamed.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? CaseNames { get; init; }
}

/// <summary>At what value of a parameter does the decision change?</summary>
/// <param name="Model">The model's files.</param>
/// <param name="Vary">The parameter and the range to search.</param>
public sealed record BreakEvenRequest(ModelBundle Model, Variation Vary) : StudyRequest<BreakEvenResult>(Model)
{
    internal override string Analysis => "break-even";
}

/// <summary>What share of a measure is due to each trait?</summary>
/// <param name="Model">The model's files.</param>
/// <param name="Measure">The measure, such as a move's name or <c>cost</c>.</param>
public sealed record AttributeRequest(ModelBundle Model, string Measure) : StudyRequest<AttributeResult>(Model)
{
    internal override string Analysis => "attribute";
}

/// <summary>How close is the reference scenario to observed data?</summary>
/// <param name="Model">The model's files.</param>
/// <param name="Observed">Tables with any of the keys year, sex and age, and one measure.</param>
public sealed record ValidateRequest(ModelBundle Model, IReadOnlyList<DataFile> Observed)
    : StudyRequest<ValidateResult>(Model)
{
    internal override string Analysis => "validate";
}

/// <summary>Which parameter values bring the reference scenario closest to observed data?</summary>
/// <param name="Model">The model's files.</param>
/// <param name="Observed">Tables with any of the keys year, sex and age, and one measure.</param>
/// <param name="Vary">The parameters to fit, with their bounds.</param>
public sealed record CalibrateRequest(
    ModelBundle Model,
    IReadOnlyList<DataFile> Observed,
    IReadOnlyList<Variation> Vary
) : StudyRequest<CalibrateResult>(Model)
{
    internal override string Analysis => "calibrate";

    /// <summary>How many points the search starts from.</summary>
    public int Starts { get; init; } = 5;

    /// <summary>
    /// Whether to sample the posterior, and not only find the best fit. A parameter's prior is its distribution, or
    /// else uniform between its bounds, and every observed row needs a standard error.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Posterior { get; init; }

    /// <summary>How many draws of the posterior are wanted; null for 2,000.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int? Draws { get; init; }
}
