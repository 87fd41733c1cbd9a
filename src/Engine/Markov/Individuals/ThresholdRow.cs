using PdSim.Engine.Markov.Compiling;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>One cycle graph's probabilities for one cohort and cycle, as cumulative thresholds of 40 bits.</summary>
internal sealed class ThresholdRow(GraphLayout layout, ulong[] thresholds)
{
    public GraphLayout Layout => layout;

    /// <summary>In the order of the move sets; on entry, each trait's follow.</summary>
    public ulong[] Thresholds => thresholds;

    /// <summary>
    /// The thresholds in the brief form that the kernel reads, which it keeps here when it first needs them.
    /// </summary>
    public byte[]? Digest { get; set; }

    /// <summary>The threshold below which a person takes one of a move set's moves.</summary>
    public ulong AnyMove(MoveSetSlot place, int profile) =>
        place.MoveSet.Chances.Length == 0
            ? 0
            : thresholds[place.Offset + (profile * place.Stride) + place.MoveSet.Chances.Length - 1];

    /// <summary>A trait's threshold on entry: one, or one for each profile.</summary>
    public ReadOnlySpan<ulong> PrevalenceOf(CompiledEntry entry, int trait)
    {
        var offset = (int)layout.RowLength;
        for (var earlier = 0; earlier < trait; earlier++)
        {
            offset += entry.Schedule.Lengths[entry.Prevalences[earlier]];
        }

        return thresholds.AsSpan(offset, entry.Schedule.Lengths[entry.Prevalences[trait]]);
    }
}
