namespace PdSim.Tables;

/// <summary>The words that tables use for a sex. Numeric codes are left out, since sources disagree on them.</summary>
internal static class SexLabel
{
    public static bool TryParse(string text, out bool male)
    {
        var word = text.Trim().ToLowerInvariant();
        male = word is "m" or "male" or "males" or "man" or "men" or "boy" or "boys";
        return male || word is "f" or "w" or "female" or "females" or "woman" or "women" or "girl" or "girls";
    }
}
