using PdSim.Application.Output;

namespace PdSim.Application.Studies;

/// <summary>A study's result, with what was asked and how it is to be given.</summary>
/// <param name="Fingerprint">The build that computed it.</param>
internal sealed record FinishedStudy(
    StudyRequest Request,
    ComputedResult Computed,
    string Fingerprint,
    Delivery Delivery
);
