namespace PdSim;

/// <summary>Finds what a misspelt name was meant to be.</summary>
internal static class Spelling
{
    private const int MostListed = 12;

    /// <summary>The known name that is closest, if any is close.</summary>
    public static string? Nearest(string name, IEnumerable<string> known)
    {
        string? nearest = null;
        var least = Math.Min(3, Math.Max(1, name.Length / 3)) + 1;
        foreach (var candidate in known)
        {
            if (
                candidate != name
                && candidate.Length < 200
                && Math.Abs(candidate.Length - name.Length) < least
                && Distance(name.ToLowerInvariant(), candidate.ToLowerInvariant()) is var distance
                && distance < least
            )
            {
                nearest = candidate;
                least = distance;
            }
        }

        return nearest;
    }

    /// <summary>The end of a message about an unknown name: the nearest match, or else the choices if they are few.</summary>
    public static string Hint(string name, IEnumerable<string> known)
    {
        var choices = known.ToList();
        return Nearest(name, choices) is { } nearest ? $"; did you mean \"{nearest}\"?"
            : choices.Count is > 0 and <= MostListed ? $"; the choices are {string.Join(", ", choices)}"
            : "";
    }

    // Edit distance in which swapping two neighbours counts as one slip.
    private static int Distance(string a, string b)
    {
        int[] twoBack = new int[b.Length + 1];
        int[] previous = [.. Enumerable.Range(0, b.Length + 1)];
        int[] current = new int[b.Length + 1];
        for (var i = 1; i <= a.Length; i++)
        {
            current[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                current[j] = Math.Min(
                    Math.Min(previous[j], current[j - 1]) + 1,
                    previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    current[j] = Math.Min(current[j], twoBack[j - 2] + 1);
                }
            }

            (twoBack, previous, current) = (previous, current, twoBack);
        }

        return previous[b.Length];
    }
}
