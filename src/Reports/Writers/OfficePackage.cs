using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace PdSim.Reports.Writers;

/// <summary>
/// Packs an xlsx or docx file again without the times and random names that its library puts in, so that the same
/// content is the same bytes.
/// </summary>
internal static partial class OfficePackage
{
    private const string Properties = "package/services/metadata/core-properties/";

    private static readonly DateTimeOffset Earliest = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static byte[] Repack(MemoryStream package)
    {
        using var output = new MemoryStream();
        Repack(package, output, (_, from, to) => from.CopyTo(to));
        return output.ToArray();
    }

    /// <param name="copy">Copies a part, given its path.</param>
    public static void Repack(MemoryStream package, Stream output, Action<string, Stream, Stream> copy)
    {
        using var source = new ZipArchive(package, ZipArchiveMode.Read, leaveOpen: true);
        using var target = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        foreach (
            var part in source.Entries.Where(part => !part.FullName.StartsWith(Properties, StringComparison.Ordinal))
        )
        {
            var entry = target.CreateEntry(part.FullName);
            entry.LastWriteTime = Earliest;
            using var from = part.Open();
            using var to = entry.Open();
            if (part.FullName == "_rels/.rels")
            {
                var count = 0;
                var kept = LinkToProperties().Replace(new StreamReader(from).ReadToEnd(), "");
                to.Write(Encoding.UTF8.GetBytes(Id().Replace(kept, _ => $"Id=\"rId{++count}\"")));
            }
            else
            {
                copy(part.FullName, from, to);
            }
        }
    }

    [GeneratedRegex("<Relationship [^>]*" + Properties + "[^>]*>")]
    private static partial Regex LinkToProperties();

    [GeneratedRegex("\\bId=\"[^\"]*\"")]
    private static partial Regex Id();
}
