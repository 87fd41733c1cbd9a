namespace PdSim.Engine;

/// <summary>One passage's probabilities for one cohort and cycle, as cumulative thresholds of 40 bits.</summary>
internal sealed class OddsRow(Route route, ulong[] thresholds)
{
    public Route Route => route;

    /// <summary>In the order of the route's menus; on entry, each trait's follow.</summary>
    public ulong[] Thresholds => thresholds;

    /// <summary>The thresholds in the brief form that the odds' kernel reads, which it keeps here when it first needs them.</summary>
    public byte[]? Digest { get; set; }

    /// <summary>The threshold below which a person takes one of a menu's moves.</summary>
    public ulong AnyMove(MenuPlace place, int profile) =>
        place.Menu.Chances.Length == 0 ? 0 : thresholds[place.Offset + (profile * place.Stride) + place.Menu.Chances.Length - 1];

    /// <summary>A trait's threshold on entry: one, or one for each profile.</summary>
    public ReadOnlySpan<ulong> PrevalenceOf(EntryPlan entry, int trait)
    {
        var offset = (int)route.RowLength;
        for (var earlier = 0; earlier < trait; earlier++)
        {
            offset += entry.Schedule.Lengths[entry.Prevalences[earlier]];
        }

        return thresholds.AsSpan(offset, entry.Schedule.Lengths[entry.Prevalences[trait]]);
    }
}
