namespace PdSim.Analysis.Checking;

/// <summary>Whether a valid model behaves as any model must.</summary>
internal sealed record CheckResult : StudyResult
{
    public CheckResult(StudyResult header, IReadOnlyList<CheckOutcome> checks)
        : base(header)
    {
        Analysis = "check";
        Checks = checks;
    }

    public IReadOnlyList<CheckOutcome> Checks { get; }
}
