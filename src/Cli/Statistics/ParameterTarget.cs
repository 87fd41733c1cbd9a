using System.Text;
using PdSim.Cli.Output;
using PdSim.Statistics.Parameters;

namespace PdSim.Cli.Statistics;

/// <summary>The file that <c>--as-parameters</c> names.</summary>
internal static class ParameterTarget
{
    /// <summary>Refuses, before any work is done, a file that a model could not extend or that holds something else.</summary>
    public static void Check(string path)
    {
        var fault =
            !path.EndsWith(".yaml", StringComparison.Ordinal)
                ? "--as-parameters needs a name that ends in .yaml, since a model can extend no other"
            : Directory.Exists(path) ? "this is a folder, not a file"
            : File.Exists(path) && File.ReadLines(path).FirstOrDefault() is not (null or EstimatesFile.FirstLine)
                ? "--as-parameters did not write this file, and will not replace it; give another name"
            : null;
        if (fault is not null)
        {
            throw new InputException(new Problem(fault) { File = path });
        }
    }

    /// <summary>Writes the whole file, or leaves it as it was.</summary>
    public static void Write(string path, string text) =>
        WholeFile.Replace(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
}
