using System.Text.RegularExpressions;
using PdSim.Documents;
using PdSim.Numerics.LinearAlgebra;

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
        List<string> lines =
        [
            FirstLine,
            .. result.Warnings.Select(warning => $"# Warning: {PlainText.Of(warning)}"),
            "format: 1",
            "parameters:",
        ];
        foreach (var (estimate, name) in defined.Zip(names))
        {
            lines.AddRange(Entry(name, estimate, $"{result.Analysis} on {result.Data.File}: {estimate.Meaning}"));
        }

        if (estimates.Correlations is { } correlations)
        {
            var drawn = defined
                .Zip(names)
                .Where(pair => pair.First.Distribution != "fixed")
                .Select(pair => (Name: pair.Second, Place: correlations.Names.ToList().IndexOf(pair.First.Label)))
                .ToList();
            var matrix = PositiveDefinite(
                drawn.Count,
                (a, b) => correlations.Matrix[drawn[a].Place][drawn[b].Place] ?? 0,
                warnings
            );
            var pairs = drawn.SelectMany(
                (first, a) =>
                    drawn
                        .Index()
                        .Skip(a + 1)
                        .Select(second =>
                            $"  - [{first.Name}, {second.Item.Name}, {Estimate.Write(matrix[second.Index, a])}]"
                        )
            );
            lines.AddRange(drawn.Count > 1 ? pairs.Prepend("correlations:") : []);
        }

        return new(string.Join('\n', lines) + "\n", warnings);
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

    private static IEnumerable<string> Entry(string name, Estimate estimate, string source)
    {
        yield return $"  {name}:";
        yield return $"    value: {Estimate.Write(estimate.Figure.Estimate!.Value)}";
        if (estimate.Figure is { Estimate: { } value, Low: { } low, High: { } high } && low < high)
        {
            // The mean of a very skewed posterior can lie beyond its limits, and a range must hold its value.
            yield return $"    range: [{Estimate.Write(Math.Min(low, value))}, {Estimate.Write(Math.Max(high, value))}]";
        }

        yield return $"    distribution: {Quoted(estimate.Distribution)}";
        yield return $"    source: {Quoted(source)}";
    }

    private static string Quoted(string text) => $"\"{PlainText.Of(text).Replace(@"\", @"\\").Replace("\"", "\\\"")}\"";

    // Every label starts with a word of ours, so no name is reserved or starts with a digit.
    private static List<string> Names(List<Estimate> estimates, string prefix)
    {
        var taken = new HashSet<string>();
        var names = new List<string>();
        foreach (var estimate in estimates)
        {
            var stem =
                prefix
                + NotInNames().Replace(Meaningful().Replace(estimate.Label, Spell), "_").Trim('_').ToLowerInvariant();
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
                warnings.AddRange(
                    shrinkage > 0
                        ?
                        [
                            $"Some estimates follow almost exactly from the others, so the correlations are shrunk by a share of {shrinkage:0e0} to be positive definite.",
                        ]
                        : []
                );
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
