namespace PdSim;

/// <summary>The base case, PSA, one-way analysis, cases, subgroups and checks, for one report.</summary>
/// <param name="Model">The model's files.</param>
public sealed record AppraiseRequest(ModelBundle Model) : StudyRequest<AppraiseResult>(Model)
{
    internal override string Analysis => "appraise";

    /// <summary>How many times to draw the parameters, for the base case and for each case.</summary>
    public int Iterations { get; init; } = 1000;

    /// <summary>Subgroups, as in <see cref="RunRequest.By"/>.</summary>
    public IReadOnlyList<string> By { get; init; } = [];

    /// <summary>Other assumptions to try, each both at the values and over the draws.</summary>
    public IReadOnlyList<StudyCase> Cases { get; init; } = [];

    /// <summary>In the tornado, gives a parameter with no range one of this many percent either side.</summary>
    public double? Percent { get; init; }

    /// <summary>Whether to leave out of the result all that is confidential, and all that depends on it.</summary>
    public bool Redact { get; init; }
}

/// <summary>The model under other assumptions. A scenario's own override still wins.</summary>
public sealed record StudyCase
{
    /// <summary>What reports call it.</summary>
    public string? Name { get; init; }

    /// <summary>Numbers that replace parameters or formulas, and any distribution that those have.</summary>
    public IReadOnlyDictionary<string, double> Values { get; init; } = new Dictionary<string, double>();

    /// <summary>For a curve, the name of another or <c>if(condition, curve, curve)</c>.</summary>
    public IReadOnlyDictionary<string, string> Curves { get; init; } = new Dictionary<string, string>();
}
