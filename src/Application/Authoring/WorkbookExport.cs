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
        var model = ModelReader.Read(request.Model);
        if (model.NeedsIndividuals is { } key)
        {
            throw key.Location.Error(
                $"a model with \"{key.Text}\" cannot be exported: it follows individuals, and a workbook's "
                    + "formulas follow cohorts",
                "\"pdsim run --out\" writes its results as a workbook, and \"pdsim histories\" writes each life."
            );
        }

        context = AnalysisContext.Of(this.request, model);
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
