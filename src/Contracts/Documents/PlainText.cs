using System.Text;

namespace PdSim.Documents;

/// <summary>Makes users' text safe to show anywhere.</summary>
internal static class PlainText
{
    /// <summary>
    /// The text on one line, without the characters that steer a terminal, reverse a line, or cannot stand in XML.
    /// </summary>
    public static string Of(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var plain = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            plain.Append(
                rune.Value switch
                {
                    '\n' or '\r' or '\t' or 0x2028 or 0x2029 => new Rune(' '),
                    (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFFFE or 0xFFFF => Rune.ReplacementChar,
                    _ => Rune.IsControl(rune) ? Rune.ReplacementChar : rune,
                }
            );
        }

        return plain.ToString();
    }

    /// <summary>"a", "a and b", "a, b and c", or the first few and a count of the rest.</summary>
    public static string List(IEnumerable<string> items, int most = 8)
    {
        var all = items.ToList();
        return all.Count > most ? $"{string.Join(", ", all.Take(most))} and {all.Count - most:N0} more"
            : all.Count < 2 ? string.Concat(all)
            : $"{string.Join(", ", all[..^1])} and {all[^1]}";
    }

    public static string Count(double count, string one, string? many = null)
    {
        // With its zeros, 4.500 people could be read as thousands.
        var number = count < 1000 ? $"{count:G4}" : Unit.Number.Format(count);
        return $"{number} {(count == 1 ? one : many ?? one + "s")}";
    }
}
