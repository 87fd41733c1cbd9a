using System.Text;
using System.Text.RegularExpressions;
using PdSim.Modeling.Files;

namespace PdSim.Modeling.Tests;

/// <summary>Damages models and their tables at random. Only a result or a clear error may come of it.</summary>
public partial class MutationTests
{
    private static readonly int Mutants = int.TryParse(Environment.GetEnvironmentVariable("MUTANTS"), out var count)
        ? count
        : 250;

    private static readonly string[] Splinters =
    [
        "",
        "0",
        "-1",
        "1e308",
        "1e-320",
        "0.5",
        "null",
        "~",
        "{}",
        "[]",
        "[[]]",
        "{a: b}",
        "\"\"",
        ":",
        ": ",
        ",",
        "- ",
        "\n",
        "\n  ",
        "\t",
        "#",
        "&a ",
        "*a",
        "!",
        "? ",
        "|",
        ">",
        "\"",
        "'",
        "\\",
        "{",
        "}",
        "[",
        "]",
        "(",
        ")",
        "---\n",
        "%",
        "\0",
        "\u00a0",
        "\uFFFF",
        "😀",
        "age",
        "cycle",
        "alive",
        "dead",
        "rest",
        "inherited",
        "exact",
        "simpson",
        "cycles_in_state",
        "sex",
        "0/0",
        "1/0",
        "65+",
        "<<",
        "difference(cost)",
    ];

    public static TheoryData<string> Models =>
        [
            "cvd-therapy",
            "dementia-screening",
            "dementia-seven-factor-corrected",
            "examples/hip-replacement.yaml",
            "tests/data/cases/a-table-as-published.yaml",
            "tests/data/cases/adding-to-a-parent.yaml",
            "examples/recipes/decision-tree.yaml",
            "examples/recipes/tunnel-states.yaml",
            "examples/recipes/treatment-waning.yaml",
            "examples/recipes/age-weighted-utilities.yaml",
        ];

    [Theory]
    [MemberData(nameof(Models))]
    public async Task A_damaged_model_gives_a_result_or_a_clear_error(string model)
    {
        var whole = ModelFiles.Load(ModelFiles.IsBuiltIn(model) ? model : Repository.PathOf(model));
        var refused = 0;
        var mutants = model.StartsWith("dementia-seven", StringComparison.Ordinal) ? Mutants / 4 : Mutants;
        for (var seed = 0; seed < mutants; seed++)
        {
            var random = new Random(seed);
            var file = whole.Files.Keys.Order(StringComparer.Ordinal).ElementAt(random.Next(whole.Files.Count));
            var text = Enumerable
                .Range(0, 1 + (seed % 3))
                .Aggregate(Encoding.UTF8.GetString(whole.Files[file]), (before, _) => Mutate(before, random));
            var request = new RunRequest(
                whole with
                {
                    Files = new Dictionary<string, byte[]>(whole.Files) { [file] = Encoding.UTF8.GetBytes(text) },
                }
            )
            {
                Method = seed % 2 == 0 ? Method.Exact : Method.Individuals,
                People = 200,
            };

            var error = await Record.ExceptionAsync(() =>
                Task.Run(() => PdSimJson.Write(Sample.Run(request))).WaitAsync(TimeSpan.FromMinutes(2))
            );

            Assert.True(
                error is null or InputException { Problems: [{ File: not null }, ..] },
                $"mutant {seed} gave {error}\n{text}"
            );
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, mutants - 1);
    }

    private static string Mutate(string text, Random random)
    {
        var pieces = (random.Next(4) == 0 ? Line() : Token()).Matches(text);
        if (pieces.Count == 0)
        {
            return text;
        }

        var victim = pieces[random.Next(pieces.Count)];
        var other = pieces[random.Next(pieces.Count)].Value;
        var splinter = Splinters[random.Next(Splinters.Length)];
        var instead = random.Next(6) switch
        {
            0 => "",
            1 or 2 => other,
            3 => victim.Value + (random.Next(2) == 0 ? other : splinter),
            _ => splinter,
        };
        return text[..victim.Index] + instead + text[(victim.Index + victim.Length)..];
    }

    [GeneratedRegex(@"[\w.]+|\{[^{}]*\}|\[[^\[\]]*\]|\S")]
    private static partial Regex Token();

    [GeneratedRegex(@".*\n")]
    private static partial Regex Line();
}
