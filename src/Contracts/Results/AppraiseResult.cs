using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>Every analysis that a submission needs, and the model behind them.</summary>
public sealed record AppraiseResult : StudyResult
{
    [JsonConstructor]
    internal AppraiseResult() { }

    internal AppraiseResult(StudyResult header)
        : base(header) { }

    /// <summary>The run with every parameter at its value, with any subgroups.</summary>
    public RunResult BaseCase { get; init; } = null!;

    /// <summary>Each scenario's discounted QALYs by state; null if there are none, or they are redacted.</summary>
    public IReadOnlyDictionary<string, StateQalys>? QalysByState { get; init; }

    /// <summary>The draws, with any subgroups and cases but no series by cycle; null if nothing is drawn.</summary>
    public PsaResult? Psa { get; init; }

    /// <summary>The base case's draws, in the form that subgroups and cases have.</summary>
    public PsaBrief? PsaBrief { get; init; }

    /// <summary>Null if no parameter has a range or a distribution.</summary>
    public OneWayResult? OneWay { get; init; }

    /// <summary>Each case, with every other parameter at its value.</summary>
    public IReadOnlyList<CaseResult> Cases { get; init; } = [];

    /// <summary>The black-box tests of the model.</summary>
    public IReadOnlyList<CheckOutcome> Checks { get; init; } = [];

    /// <summary>The parts of the model that its summary leaves out, as they are written.</summary>
    public IReadOnlyList<AuditTable> Audit { get; init; } = [];

    /// <summary>What has been taken out; null unless the result is redacted.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Redaction? Redacted { get; init; }
}

/// <summary>One test of whether a model behaves as any model must.</summary>
/// <param name="Name">The test.</param>
/// <param name="Passed">Null if that is redacted.</param>
/// <param name="Detail">What was compared, or else the first place where it failed.</param>
public sealed record CheckOutcome(string Name, bool? Passed, string Detail);

/// <summary>One part of a model, as text.</summary>
/// <param name="Title">What it holds.</param>
/// <param name="Headers">Its columns.</param>
/// <param name="Rows">A cell for each column.</param>
public sealed record AuditTable(string Title, IReadOnlyList<string> Headers, IReadOnlyList<IReadOnlyList<string>> Rows)
{
    /// <summary>Whether it is a look-up table, of which a document shows only the first rows.</summary>
    public bool IsData { get; init; }
}

/// <summary>Where one scenario's QALYs are earned.</summary>
public sealed record StateQalys
{
    /// <summary>Those earned by time in each state of the first axis.</summary>
    public required IReadOnlyDictionary<string, double> States { get; init; }

    /// <summary>Those paid on entry, on moves and overall.</summary>
    public required double Other { get; init; }
}

/// <summary>What a redacted result leaves out. Such a figure is null or absent, and such text is blacked out.</summary>
public sealed record Redaction
{
    /// <summary>The parameters that are confidential, or whose value or range reads something that is.</summary>
    public required IReadOnlyList<string> Parameters { get; init; }

    /// <summary>The tables that are confidential. Their count of rows is given as 0.</summary>
    public required IReadOnlyList<string> Tables { get; init; }

    /// <summary>The measures that depend on a secret.</summary>
    public required IReadOnlyList<string> Measures { get; init; }

    /// <summary>Whether the number of people does. It is then given as 0.</summary>
    public required bool Population { get; init; }

    /// <summary>Whether costs or QALYs do, and with them every ICER, net benefit and choice.</summary>
    [JsonIgnore]
    internal bool Decision => Measures.Contains("cost") || Measures.Contains("qaly");
}
