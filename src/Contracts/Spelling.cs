using F23.StringSimilarity;

namespace PdSim;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    private const int MostListed = 12;

    /// <summary>The edit distance in which swapping two neighbours counts as one slip.</summary>
    private static readonly OptimalStringAlignment Edits = new();

    /// <summary>The known name that is closest, if any is close.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        string? nearest = null;
        double least = Math.Min(3, Math.Max(1, name.Length / 3)) + 1;
        foreach (var candidate in known)
        {
            if (candidate == name || candidate.Length >= 200 || Math.Abs(candidate.Length - name.Length) >= least)
            {
                continue;
            }

            var distance = Edits.Distance(name.ToLowerInvariant(), candidate.ToLowerInvariant());
            if (distance < least)
            {
                nearest = candidate;
                least = distance;
            }
        }

        return nearest;
    }

    /// <summary>
    /// The end of a message about an unknown name: the nearest match, or else the choices if they are few.
    /// </summary>
    public static string Hint(string name, IEnumerable<string> known)
    {
        var choices = known.ToList();
        return Nearest(name, choices) is { } nearest ? $"; did you mean \"{nearest}\"?"
            : choices.Count is > 0 and <= MostListed ? $"; the choices are {string.Join(", ", choices)}"
            : "";
    }
}
