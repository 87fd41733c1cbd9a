using System.Text.RegularExpressions;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Diagnosis;

/// <summary>Reads tests, each a binary column or a cut-off such as <c>score&lt;=26</c>.</summary>
internal static partial class TestResults
{
    public const string Parallel = "parallel";
    public const string Serial = "serial";

    /// <returns>The rows in use, and for each test whether each row is positive.</returns>
    public static (Dataset Data, List<bool[]> Positive) Read(
        DataFile file,
        IReadOnlyList<string> tests,
        string? truth,
        string? count
    )
    {
        CellLabel.RefuseRepeats("--tests", tests);
        if (tests.Count > 1 && tests.FirstOrDefault(test => test is Parallel or Serial) is { } taken)
        {
            throw new InputException($"--tests: \"{taken}\" is the name of the tests combined; rename that column");
        }

        var table = InputTable.Read(
            file,
            tests
                .Select(test => CutOff().Match(test).Groups["column"].Value)
                .Concat(tests)
                .Append(truth)
                .Append(count)
                .OfType<string>()
                .Where(name => name != "")
        );
        var cutOffs = tests.Select(test => table.Has(test) ? Match.Empty : CutOff().Match(test)).ToList();
        var data = new Dataset(
            table,
            [truth, .. tests.Zip(cutOffs, (test, cutOff) => cutOff.Success ? cutOff.Groups["column"].Value : test)],
            count
        );
        return (
            data,
            [
                .. tests.Zip(cutOffs, (test, cutOff) =>
                    cutOff.Success
                        ? Apply(data, cutOff)
                        : data.Binary(test, $"for a score, give a cut-off such as \"{test}>=2\"")
                ),
            ]
        );
    }

    private static bool[] Apply(Dataset data, Match cutOff)
    {
        var limit = CellLabel.AsNumber(cutOff.Groups["limit"].Value)
            ?? throw new InputException(
                $"--tests: \"{cutOff.Value}\" is not a cut-off; write a column, one of < <= > >= =, and a number"
            );
        Converter<double, bool> isPositive = cutOff.Groups["sign"].Value switch
        {
            "<" => score => score < limit,
            "<=" or "≤" => score => score <= limit,
            ">" => score => score > limit,
            ">=" or "≥" => score => score >= limit,
            _ => score => score == limit,
        };
        return Array.ConvertAll(data.Numbers(cutOff.Groups["column"].Value), isPositive);
    }

    [GeneratedRegex(@"^(?<column>.+?)\s*(?<sign><=|>=|==|[<>=≤≥])(?<limit>.*)$")]
    private static partial Regex CutOff();
}
