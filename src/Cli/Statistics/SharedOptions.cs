using System.CommandLine;
using System.CommandLine.Parsing;
using PdSim.Cli.Parsing;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Inference;
using PdSim.Statistics.Regression;
using static PdSim.Cli.Statistics.SharedOptions;

namespace PdSim.Cli.Statistics;

/// <summary>The kinds of option that the epi and dx commands take, and those that mean the same in several.</summary>
internal static class SharedOptions
{
    public static Option<string> Text(string name, string description, string helpName) =>
        new(name) { Description = description, HelpName = helpName };

    public static Option<string> Column(string name, string description, bool required = true) =>
        new(name)
        {
            Description = description,
            HelpName = "COL",
            Required = required,
        };

    /// <summary>Values parted by commas. Repeating the option adds to them.</summary>
    public static Option<string[]> List(string name, string description, bool required = false, string helpName = "A,B")
    {
        string[] Split(ArgumentResult given)
        {
            string[] values =
            [
                .. given.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries)),
            ];
            if (values.Contains(""))
            {
                given.AddError($"{name} has an empty item; write a list as {helpName}, with no spaces");
            }

            return values;
        }

        return new(name)
        {
            Description = description,
            HelpName = helpName,
            Required = required,
            Arity = ArgumentArity.OneOrMore,
            CustomParser = Split,
        };
    }

    public static Option<string[]> By() => List("--by", "Report each group of these columns, and all rows together.");

    public static Option<string> Count() =>
        Column("--count", "How many people each row stands for. Default: one.", required: false);

    public static Option<string[]> Tests() =>
        List("--tests", "Binary columns, or cut-offs such as \"mmse<=26\".", required: true);

    /// <summary>A word as one of an enumeration's values.</summary>
    public static T Choice<T>(string option, string word)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(value => value.ToString().ToLowerInvariant());
        return choices.TryGetValue(word, out var choice)
            ? choice
            : throw new InputException($"{option} takes {string.Join(" or ", choices.Keys)}, not \"{word}\"");
    }
}

internal sealed class FormulaOptions(bool required)
{
    private readonly Option<string[]> terms = List(
        "--terms",
        "The regression's terms: columns, and products such as age:sex.",
        required,
        "A,B,A:B"
    );

    private readonly Option<string[]> references = new("--reference-level")
    {
        Description = "A factor's reference level, in place of its first. Makes a numeric column a factor. Repeatable.",
        HelpName = "COL=VALUE",
    };

    public IEnumerable<Option> All => [terms, references];

    public string[] Terms(ParseResult parsed) => parsed.GetValue(terms) ?? [];

    public string[] ReferenceLevels(ParseResult parsed) => parsed.GetValue(references) ?? [];

    public RegressionFormula Read(ParseResult parsed) =>
        RegressionFormula.Parse(Terms(parsed), ReferenceLevels(parsed));
}

internal sealed class SamplingOptions
{
    private readonly Option<int?> draws = NumberOption.Count(
        "--draws",
        $"How many draws each of the {Mcmc.Chains} chains keeps. Default: {McmcSettings.DefaultDraws}."
    );
    private readonly Option<long?> seed = NumberOption.Whole(
        "--seed",
        "The same seed gives the same result. Default: 1.",
        least: long.MinValue
    );

    public IEnumerable<Option> All => [draws, seed];

    public McmcSettings Read(ParseResult parsed) =>
        new(parsed.GetValue(draws) ?? McmcSettings.DefaultDraws, parsed.GetValue(seed) ?? 1);
}

internal sealed class TruthOptions(string name)
{
    private readonly Option<string> column = Column(
        name,
        "Who has the disease: 1/0, yes/no or true/false, or see --positive."
    );
    private readonly Option<string[]> positive = List(
        "--positive",
        $"The values of {name} that mean disease.",
        helpName: "V1,V2"
    );

    public IEnumerable<Option> All => [column, positive];

    public GoldStandard Read(ParseResult parsed) =>
        new(parsed.GetRequiredValue(column), parsed.GetValue(positive) ?? []);
}

internal sealed class RateOptions
{
    private readonly Option<string> cases = Column("--cases", "The number of cases in each row.");
    private readonly Option<string> personYears = Column(
        "--person-years",
        "The time at risk, for a rate.",
        required: false
    );
    private readonly Option<string> population = Column(
        "--population",
        "The people, for a proportion. With neither denominator, each row is one person.",
        required: false
    );
    private readonly Option<string[]> by = SharedOptions.By();
    private readonly Option<double?> per = NumberOption.Real(
        "--per",
        "Give the figures for this many person-years or people. Default: 1."
    );

    public IEnumerable<Option> All => [cases, personYears, population, by, per];

    public string Cases(ParseResult parsed) => parsed.GetRequiredValue(cases);

    public T Complete<T>(T request, ParseResult parsed)
        where T : RatesRequest =>
        request with
        {
            PersonYears = parsed.GetValue(personYears),
            Population = parsed.GetValue(population),
            By = parsed.GetValue(by) ?? [],
            Per = parsed.GetValue(per) ?? 1,
        };
}
