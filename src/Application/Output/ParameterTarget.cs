using System.Text;
using PdSim.Application.Files;
using PdSim.Statistics;
using PdSim.Statistics.Parameters;

namespace PdSim.Application.Output;

/// <summary>The file that <c>--as-parameters</c> names.</summary>
internal static class ParameterTarget
{
    /// <summary>
    /// Refuses, before any work is done, a file that a model could not extend or that holds something else.
    /// </summary>
    public static void Check(string path, string prefix)
    {
        EstimatesFile.CheckPrefix(prefix);
        if (FaultOf(path) is { } fault)
        {
            throw new InputException(new Problem(fault) { File = path });
        }
    }

    /// <summary>Writes the whole file, or leaves it as it was. Gives the warnings about what it holds.</summary>
    public static IEnumerable<string> Write(string path, StatisticsResult result, string prefix)
    {
        var parameters = EstimatesFile.Of(result, prefix);
        WholeFile.Replace(path, stream => stream.Write(Encoding.UTF8.GetBytes(parameters.Text)));
        return parameters.Warnings;
    }

    private static string? FaultOf(string path)
    {
        if (!path.EndsWith(".yaml", StringComparison.Ordinal))
        {
            return "--as-parameters needs a name that ends in .yaml, since a model can extend no other";
        }

        if (Directory.Exists(path))
        {
            return "this is a folder, not a file";
        }

        return File.Exists(path) && File.ReadLines(path).FirstOrDefault() is not (null or EstimatesFile.FirstLine)
            ? "--as-parameters did not write this file, and will not replace it; give another name"
            : null;
    }
}
