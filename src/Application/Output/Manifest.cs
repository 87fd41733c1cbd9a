using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Encodings.Web;
using System.Text.Json;
using PdSim.Application.Files;
using PdSim.Reports;

namespace PdSim.Application.Output;

/// <summary>
/// What repeats a run from inside its output folder: a command, and a copy of every file that it reads.
/// </summary>
/// <param name="command">The command's first words, such as <c>run</c>; none if it is withheld.</param>
internal sealed class Manifest(params string[] command)
{
    public const string Inputs = "inputs/";

    private const int Format = 1;

    private readonly List<string> words = [.. command];
    private readonly SortedDictionary<string, byte[]> files = new(StringComparer.Ordinal);

    /// <summary>The engine's fingerprint, if the result came from the engine.</summary>
    public string? Fingerprint { get; set; }

    /// <summary>Adds words to the command.</summary>
    public void Add(params IEnumerable<string> more) => words.AddRange(more);

    /// <summary>Adds the option, unless its value is null.</summary>
    public void Option(string name, object? value)
    {
        if (value is not null)
        {
            Add(name, Convert.ToString(value, CultureInfo.InvariantCulture)!);
        }
    }

    /// <summary>Adds the option once for each value.</summary>
    public void Options<T>(string name, IEnumerable<T> values)
    {
        foreach (var value in values)
        {
            Option(name, value);
        }
    }

    /// <summary>Copies an input into the folder, and gives the name by which the command finds it there.</summary>
    public string Copy(DataFile input)
    {
        var (name, sheet) = InputFile.SplitSheet(input.Name);
        name = Path.GetFileName(name.Replace('\\', '/'));
        var path = Inputs + name;
        for (var copy = 2; IsTaken(path, input.Content); copy++)
        {
            path = $"{Inputs}{copy}/{name}";
        }

        Attach(path, input.Content);
        return path + sheet;
    }

    /// <summary>Puts a further file in the folder, by its path from there.</summary>
    public void Attach(string path, byte[] content) => files[path] = content;

    /// <summary>manifest.json, and every file that was copied or attached.</summary>
    public IReadOnlyDictionary<string, byte[]> Files() =>
        new Dictionary<string, byte[]>(files) { [OutputFolder.Manifest] = ToJson() };

    /// <summary>The command that has these words, as a shell takes it.</summary>
    public static string CommandOf(IEnumerable<string> words) =>
        string.Join(' ', words.Select(Quoted).Prepend("pdsim"));

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./=,:+".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''")}'";

    /// <summary>Names that differ only in case are one file on some disks.</summary>
    private bool IsTaken(string path, byte[] content) =>
        files.Any(file =>
            file.Key.Equals(path, StringComparison.OrdinalIgnoreCase)
            && (file.Key != path || !file.Value.AsSpan().SequenceEqual(content))
        );

    private byte[] ToJson()
    {
        using var bytes = new MemoryStream();
        using (
            var json = new Utf8JsonWriter(
                bytes,
                new JsonWriterOptions
                {
                    Indented = true,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            if (words.Count > 0)
            {
                json.WriteString("command", CommandOf(words));
                json.WriteStartArray("arguments");
                words.ForEach(json.WriteStringValue);
                json.WriteEndArray();
            }

            json.WriteString("version", typeof(Manifest).Assembly.GetName().Version!.ToString(3));
            json.WriteString("fingerprint", Fingerprint);
            json.WriteString("platform", RuntimeInformation.RuntimeIdentifier);
            json.WriteString("runtime", RuntimeInformation.FrameworkDescription);
            json.WriteStartObject("sha256");
            foreach (var (path, content) in files)
            {
                json.WriteString(path, Convert.ToHexStringLower(SHA256.HashData(content)));
            }

            json.WriteEndObject();
            json.WriteEndObject();
        }

        bytes.WriteByte((byte)'\n');
        return bytes.ToArray();
    }
}
