using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;
using PdSim.Documents;

namespace PdSim.Reports.Writers;

/// <summary>Writes RFC 4180 CSV in UTF-8, with numbers that read back exactly and an empty cell for what is undefined.</summary>
internal static class CsvFile
{
    public static byte[] Write(TidyTable data, CancellationToken cancellation)
    {
        using var bytes = new MemoryStream();
        using (var csv = new CsvWriter(new StreamWriter(bytes, new UTF8Encoding(false)), new CsvConfiguration(CultureInfo.InvariantCulture) { NewLine = "\n" }))
        {
            foreach (var row in data.Rows.Prepend([.. data.Headers]))
            {
                cancellation.ThrowIfCancellationRequested();
                foreach (var cell in row)
                {
                    csv.WriteField(cell is string text ? Inert(text) : Convert.ToString(cell, CultureInfo.InvariantCulture));
                }

                csv.NextRecord();
            }
        }

        return bytes.ToArray();
    }

    // A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
    private static string Inert(string text)
    {
        var plain = PlainText.Of(text);
        return plain.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] && !double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out _) ? "'" + plain : plain;
    }
}
