using PdSim.Analysis.Framing;
using PdSim.Application.Files;
using PdSim.Export;
using PdSim.Modeling.Reading;

namespace PdSim.Application.Authoring;

/// <summary>A cohort model as a workbook of live formulas.</summary>
internal sealed class WorkbookExport
{
    private readonly RunRequest request;
    private readonly AnalysisContext context;

    /// <exception cref="InputException">The model or the request is wrong.</exception>
    public WorkbookExport(RunRequest request)
    {
        this.request = request with { Method = Method.Exact };
        context = AnalysisContext.Of(this.request, ModelReader.Read(request.Model));
    }

    public IEnumerable<string> Warnings => AnalysisWarnings.Of(context, null);

    public void Write(Stream stream, CancellationToken cancellation) =>
        ModelWorkbook.Write(
            new ExportChoice(
                context.Solver,
                context.Scenarios,
                context.Reference,
                context.Perspective,
                request.Thresholds
            ),
            stream,
            cancellation
        );

    /// <summary>Writes a new file.</summary>
    public void Save(string path, CancellationToken cancellation) =>
        WholeFile.Create(path, stream => Write(stream, cancellation));
}
