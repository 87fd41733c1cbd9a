namespace PdSim.Analysis.Checking;

/// <param name="Detail">What was compared, or else the first place where it failed.</param>
internal sealed record CheckOutcome(string Name, bool Passed, string Detail);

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
