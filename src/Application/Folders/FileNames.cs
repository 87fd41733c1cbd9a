namespace PdSim.Application.Folders;

/// <summary>Names for new files that are one plain name on any system.</summary>
internal static class FileNames
{
    private const int Longest = 100;

    /// <summary>A name that someone typed, as it is.</summary>
    /// <exception cref="InputException">It is not a plain name.</exception>
    public static string Checked(string name) =>
        name.Length > 0 && Safe(name) == name
            ? name
            : throw new InputException(
                $"a name may hold up to {Longest} letters, digits, spaces, hyphens, underscores and dots, "
                    + "such as my-model"
            );

    /// <summary>The nearest plain name.</summary>
    public static string Safe(string name)
    {
        var letters = name.Take(Longest).Select(letter => IsPlain(letter) ? letter : '-');
        return string.Concat(letters).Trim('.', '-', ' ') is { Length: > 0 } plain ? plain : "unnamed";
    }

    private static bool IsPlain(char letter) => char.IsLetterOrDigit(letter) || letter is '-' or '_' or '.' or ' ';
}
