using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using PdSim.Documents;

namespace PdSim.Reports.Writers;

/// <summary>
/// Writes RFC 4180 CSV in UTF-8, with numbers that read back exactly and an empty cell for what is undefined.
/// </summary>
internal static class CsvFile
{
    public static byte[] Write(TidyTable data, CancellationToken cancellation)
    {
        using var bytes = new MemoryStream();
        Write(data, bytes, cancellation);
        return bytes.ToArray();
    }

    /// <summary>Writes each row as it comes, and leaves the stream open.</summary>
    public static void Write(TidyTable data, Stream output, CancellationToken cancellation)
    {
        using var csv = new CsvWriter(
            new StreamWriter(output, new UTF8Encoding(false), 1 << 16, leaveOpen: true),
            new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" }
        );
        foreach (var row in data.Rows.Prepend([.. Distinct(data.Headers)]))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (var cell in row)
            {
                csv.WriteField(
                    cell is string text ? Inert(text) : Convert.ToString(cell, CultureInfo.InvariantCulture)
                );
            }

            csv.NextRecord();
        }
    }

    // A model's own name may be another column's too. Some readers would keep only one of the two, so it is numbered as
    // R and pandas would.
    private static IEnumerable<string> Distinct(IEnumerable<string> headers)
    {
        var taken = new HashSet<string>();
        foreach (var header in headers)
        {
            var name = header;
            for (var copy = 1; !taken.Add(name); copy++)
            {
                name = $"{header}.{copy}";
            }

            yield return name;
        }
    }

    // A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
    private static string Inert(string text)
    {
        var plain = PlainText.Of(text);
        return
            plain.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
            && !double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? "'" + plain
            : plain;
    }
}
