namespace PdSim.Application.Studies;

/// <summary>How a front end follows a study and takes its result. Any thread may call these.</summary>
/// <param name="Deliver">Takes the result. The study stays stored if this throws, so that nothing is lost.</param>
internal sealed record StudyListener(Action<FinishedStudy> Deliver)
{
    public Action<StudyStatus> Progress { get; init; } = _ => { };

    /// <summary>Takes a remark for the user.</summary>
    public Action<string> Tell { get; init; } = _ => { };

    /// <summary>
    /// Takes the id of a study that can be resumed, as soon as it is interrupted or before a failure is thrown.
    /// </summary>
    public Action<string> Kept { get; init; } = _ => { };
}
