using PdSim.Reports;

namespace PdSim.Application.Output;

/// <summary>
/// The forms in which a result is wanted. A local study keeps this, so that resuming it gives the same.
/// </summary>
/// <param name="Json">Whether to give result.json in place of tables.</param>
/// <param name="Out">A folder to write as well.</param>
internal sealed record Delivery(bool Json = false, string? Out = null)
{
    /// <summary>Whether to print every main table, and not only those that fit one screen. It is not stored.</summary>
    public bool Full { get; init; }

    /// <summary>Call this before the work: it refuses a folder that could not take the result.</summary>
    public Delivery Checked()
    {
        if (Out is not null)
        {
            OutputFolder.Check(Out);
        }

        return this;
    }
}
