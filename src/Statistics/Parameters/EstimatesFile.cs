using System.Text.RegularExpressions;
using PdSim.Documents;
using PdSim.Numerics.LinearAlgebra;
using PdSim.Statistics.Inference;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;
using YamlDotNet.Serialization;

namespace PdSim.Statistics.Parameters;

/// <summary>A result's estimates as a part of a model, which a model file can extend.</summary>
internal sealed partial record EstimatesFile(string Text, IReadOnlyList<string> Warnings)
{
    /// <summary>How every such file starts, so that one may be replaced and nothing else is.</summary>
    public const string FirstLine =
        "# Estimates written by pdsim --as-parameters. Writing them again replaces this file.";

    // Well clear of rounding, so that any reader's own test of the matrix passes too.
    private const double LeastUnexplainedVariance = 1e-12;

    /// <param name="result">What was estimated.</param>
    /// <param name="prefix">Goes before every name, so that two files can serve one model.</param>
    public static EstimatesFile Of(StatisticsResult result, string prefix = "")
    {
        CheckPrefix(prefix);
        var estimates = Estimates.Of(result);
        var warnings = estimates
            .All.Where(estimate => estimate.Figure.Estimate is null)
            .Select(estimate => $"No parameter is written for {estimate.Label}, which has too few data.")
            .ToList();
        var defined = estimates.All.Where(estimate => estimate.Figure.Estimate is not null).ToList();
        if (defined.Count == 0)
        {
            throw new InputException("--as-parameters has nothing to write, because every estimate is undefined");
        }

        var names = Names(defined, prefix);
        var parameters = new YamlMappingNode();
        foreach (var (estimate, name) in defined.Zip(names))
        {
            parameters.Add(name, Parameter(estimate, $"{result.Analysis} on {result.Data.File}: {estimate.Meaning}"));
        }

        var root = new YamlMappingNode { { "format", "1" }, { "parameters", parameters } };
        var drawn = defined.Zip(names).Where(pair => pair.First.Distribution != "fixed").ToList();
        if (estimates.Correlations is { } correlations && drawn.Count > 1)
        {
            root.Add("correlations", Pairs(drawn, correlations, warnings));
        }

        return new(Emit(FirstLine, root, result.Warnings), warnings);
    }

    public static void CheckPrefix(string prefix)
    {
        if (!Prefix().IsMatch(prefix))
        {
            throw new InputException(
                $"--prefix may hold letters, digits and _, and may not start with a digit; \"{prefix}\" will not do"
            );
        }
    }

    /// <summary>A label in the letters, digits and underscores that a name may hold.</summary>
    public static string Identifier(string label) =>
        NotInNames().Replace(Meaningful().Replace(label, Spell), "_").Trim('_');

    public static string Emit(string firstLine, YamlMappingNode root, IEnumerable<string> warnings)
    {
        using var text = new StringWriter { NewLine = "\n" };
        text.WriteLine(firstLine);
        foreach (var warning in warnings)
        {
            text.WriteLine($"# Warning: {PlainText.Of(warning)}");
        }

        var settings = EmitterSettings.Default.WithNewLine("\n").WithIndentedSequences();
        new SerializerBuilder().Build().Serialize(new Emitter(text, settings), root);
        return text.ToString();
    }

    private static YamlMappingNode Parameter(Estimate estimate, string source)
    {
        var value = estimate.Figure.Estimate!.Value;
        var parameter = new YamlMappingNode { { "value", Estimate.Write(value) } };
        if (estimate.Figure is { Low: { } low, High: { } high } && low < high)
        {
            // The mean of a very skewed posterior can lie beyond its limits, and a range must hold its value.
            parameter.Add(
                "range",
                OneLine(Estimate.Write(Math.Min(low, value)), Estimate.Write(Math.Max(high, value)))
            );
        }

        parameter.Add("distribution", Quoted(estimate.Distribution));
        parameter.Add("source", Quoted(source));
        return parameter;
    }

    private static YamlSequenceNode Pairs(
        List<(Estimate Estimate, string Name)> drawn,
        Correlations correlations,
        List<string> warnings
    )
    {
        var labels = correlations.Names.ToList();
        var indices = drawn.ConvertAll(parameter => labels.IndexOf(parameter.Estimate.Label));
        var matrix = PositiveDefinite(
            drawn.Count,
            (a, b) => correlations.Matrix[indices[a]][indices[b]] ?? 0,
            warnings
        );
        var pairs = new YamlSequenceNode();
        for (var a = 0; a < drawn.Count; a++)
        {
            for (var b = a + 1; b < drawn.Count; b++)
            {
                pairs.Add(OneLine(drawn[a].Name, drawn[b].Name, Estimate.Write(matrix[b, a])));
            }
        }

        return pairs;
    }

    public static YamlSequenceNode OneLine(params string[] items) =>
        new(items.Select(item => new YamlScalarNode(item))) { Style = SequenceStyle.Flow };

    public static YamlScalarNode Quoted(string text) => new(PlainText.Of(text)) { Style = ScalarStyle.DoubleQuoted };

    // Every label starts with a word of ours, so no name is reserved or starts with a digit.
    private static List<string> Names(List<Estimate> estimates, string prefix)
    {
        var taken = new HashSet<string>();
        var names = new List<string>();
        foreach (var estimate in estimates)
        {
            var stem = prefix + Identifier(estimate.Label).ToLowerInvariant();
            var name = stem;
            for (var copy = 2; !taken.Add(name); copy++)
            {
                name = $"{stem}_{copy}";
            }

            names.Add(name);
        }

        return names;
    }

    // Dropping these would leave labels such as <65 and >=65, or two in another script, told apart only by their order.
    private static string Spell(Match sign) =>
        sign.Value switch
        {
            "<=" or "≤" => " le ",
            ">=" or "≥" => " ge ",
            "<" => " lt ",
            ">" => " gt ",
            "+" => " plus ",
            "-" => " minus ",
            ":" => " x ",
            var letter => $" u{(int)letter[0]:x4} ",
        };

    // Correlations keep all their digits: an intercept and a calendar year can be within a millionth of -1.
    private static double[,] PositiveDefinite(int size, Func<int, int, double> correlation, List<string> warnings)
    {
        for (var shrinkage = 0.0; ; shrinkage = Math.Max(1e-10, shrinkage * 10))
        {
            var matrix = new double[size, size];
            for (var a = 0; a < size; a++)
            {
                for (var b = 0; b <= a; b++)
                {
                    matrix[a, b] = a == b ? 1 : correlation(a, b) * (1 - shrinkage);
                }
            }

            if (new Cholesky(matrix, LeastUnexplainedVariance).DependentColumn is null)
            {
                if (shrinkage > 0)
                {
                    warnings.Add(
                        "Some estimates follow almost exactly from the others, "
                            + $"so the correlations are shrunk by a share of {shrinkage:0e0} to be positive definite."
                    );
                }
                return matrix;
            }
        }
    }

    [GeneratedRegex(@"<=|>=|[<>≤≥+:]|(?<=[=<> ])-(?=[0-9])|[\p{L}-[A-Za-z]]")]
    private static partial Regex Meaningful();

    [GeneratedRegex("[^A-Za-z0-9]+")]
    private static partial Regex NotInNames();

    [GeneratedRegex(@"\A(?:[A-Za-z_][A-Za-z0-9_]*)?\z")]
    private static partial Regex Prefix();
}
