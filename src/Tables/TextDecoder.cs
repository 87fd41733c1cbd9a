using System.Text;
using System.Text.Unicode;

namespace PdSim.Tables;

/// <summary>Turns a file's bytes into text, in whichever encoding an editor or spreadsheet saved it.</summary>
/// <remarks>
/// No detector library is used: UTF.Unknown and Ude both miss UTF-16 that has no byte-order mark, and both take a
/// short Windows-1252 table of prices in pounds for Chinese.
/// </remarks>
internal static class TextDecoder
{
    public static string Decode(string name, byte[] content)
    {
        var (encoding, mark) = Detect(content);
        string text;
        try
        {
            text = encoding.GetString(content, mark, content.Length - mark);
        }
        catch (DecoderFallbackException)
        {
            throw new TableException(
                name,
                0,
                0,
                $"this file starts as {encoding.WebName} text but is damaged or cut short; save it again as UTF-8"
            );
        }

        // Old Windows programs end a file with Ctrl-Z, and joining files can double the byte-order mark.
        text = text.TrimEnd('\u001a').TrimStart('\ufeff');
        return text.Contains('\0')
            ? throw new TableException(name, 0, 0, "this is not a text file; save it as UTF-8 text")
            : text;
    }

    /// <summary>New text for a file, in its own encoding, or in UTF-8 if that one lacks a character.</summary>
    public static byte[] EncodeLike(byte[] original, string text)
    {
        var (encoding, mark) = Detect(original);
        var bytes = encoding.GetBytes(text);
        return encoding.GetString(bytes) == text ? [.. original[..mark], .. bytes] : Encoding.UTF8.GetBytes(text);
    }

    private static (Encoding Encoding, int Mark) Detect(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false, throwOnInvalidBytes: true), 3),
            [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(false, false, throwOnInvalidCharacters: true), 4),
            [0xFF, 0xFE, ..] => (Utf16(bigEndian: false), 2),
            [0xFE, 0xFF, ..] => (Utf16(bigEndian: true), 2),
            [> 0, 0, _, 0, ..] => (Utf16(bigEndian: false), 0),
            [0, > 0, 0, _, ..] => (Utf16(bigEndian: true), 0),
            _ when Utf8.IsValid(bytes) => (Encoding.UTF8, 0),
            _ => (CodePagesEncodingProvider.Instance.GetEncoding(1252)!, 0),
        };

    private static UnicodeEncoding Utf16(bool bigEndian) => new(bigEndian, false, throwOnInvalidBytes: true);
}
