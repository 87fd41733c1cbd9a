using System.Text;
using PdSim.Application.Files;
using PdSim.Statistics;
using PdSim.Statistics.Parameters;
using PdSim.Statistics.Survival;

namespace PdSim.Application.Output;

/// <summary>The file that <c>--as-parameters</c> or <c>--as-curves</c> names, for a model to extend.</summary>
/// <param name="Holds">"parameters" or "curves".</param>
/// <param name="Compose">Gives the file's text, and the warnings about what it holds.</param>
internal sealed record ModelPart(
    string Path,
    string Holds,
    Func<StatisticsResult, (string Text, IReadOnlyList<string> Warnings)> Compose
)
{
    public static ModelPart Parameters(string path, string prefix) => new ModelPart(path, "parameters", result =>
        {
            var file = EstimatesFile.Of(result, prefix);
            return (file.Text, file.Warnings);
        }).Checked(EstimatesFile.FirstLine, prefix);

    public static ModelPart Curves(string path, string prefix) => new ModelPart(path, "curves", result =>
        {
            var file = new CurvesFile((SurvivalResult)result, prefix);
            return (file.Text, file.Warnings);
        }).Checked(CurvesFile.FirstLine, prefix);

    /// <summary>Writes the whole file, or leaves it as it was.</summary>
    public void Write(string text) => WholeFile.Replace(Path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    // Refuses, before any work is done, a file that a model could not extend or that holds something else.
    private ModelPart Checked(string firstLine, string prefix)
    {
        EstimatesFile.CheckPrefix(prefix);
        return FaultOf(firstLine) is { } fault ? throw new InputException(new Problem(fault) { File = Path }) : this;
    }

    private string? FaultOf(string firstLine)
    {
        if (!Path.EndsWith(".yaml", StringComparison.Ordinal))
        {
            return $"--as-{Holds} needs a name that ends in .yaml, since a model can extend no other";
        }

        if (Directory.Exists(Path))
        {
            return "this is a folder, not a file";
        }

        return File.Exists(Path) && File.ReadLines(Path).FirstOrDefault(firstLine) != firstLine
            ? $"--as-{Holds} did not write this file, and will not replace it; give another name"
            : null;
    }
}
