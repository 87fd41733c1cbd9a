using PdSim.Analysis.Histories;
using PdSim.Application.Files;
using PdSim.Reports.Writers;

namespace PdSim.Application.Authoring;

/// <summary>Each simulated person's life as CSV, with a row for each person and cycle.</summary>
internal sealed class HistoriesExport(RunRequest request, CancellationToken cancellation)
{
    private readonly HistoryTable histories = new(request, cancellation);

    public IEnumerable<string> Warnings => histories.Warnings;

    public void Write(Stream stream) => CsvFile.Write(histories.Table(cancellation), stream, cancellation);

    /// <summary>Writes a new .csv file, or histories.csv in a folder. Gives the file's path.</summary>
    public string Save(string path)
    {
        var file = path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
            ? path
            : Path.Combine(path, "histories.csv");
        WholeFile.Create(file, Write);
        return file;
    }
}
