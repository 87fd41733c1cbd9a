using ADRaffy.ENSNormalize;

namespace PdSim.Tables;

/// <summary>Gives text one Unicode form, since é may be saved as one character or as e and an accent.</summary>
/// <remarks>
/// The program runs without ICU, where <see cref="string.Normalize()"/> does nothing. The library carries Unicode's
/// tables, and loads only when some text needs them.
/// </remarks>
internal static class UnicodeForm
{
    public static ReadOnlySpan<char> Composed(ReadOnlySpan<char> text)
    {
        foreach (var letter in text)
        {
            // Latin letters, punctuation, signs and the common Chinese characters have one form only.
            if (letter is not (< '\u0300' or (>= '\u2002' and <= '\u20c0') or (>= '\u4e00' and <= '\u9fff')))
            {
                return Compose(text.ToString());
            }
        }

        return text;
    }

    /// <summary>The ordinary letter for a full-width one, as East Asian keyboards type them.</summary>
    public static char Narrow(char letter) => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    private static string Compose(string text) => ENSNormalize.NF.NFC(text);
}
