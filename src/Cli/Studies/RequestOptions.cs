using System.CommandLine;
using PdSim.Cli.Parsing;

namespace PdSim.Cli.Studies;

/// <summary>The options that every analysis has and that shape its result.</summary>
internal sealed class RequestOptions
{
    private readonly Option<string> method = new("--method")
    {
        Description =
            "Simulate whole people, or push expected numbers. Default: individuals with --people or --scale, "
            + "or for a run of 10,000 people or more; otherwise exact. A model with attributes, a sample or "
            + "events has only individuals, and a partition only exact.",
        HelpName = "individuals|exact",
    };

    private readonly Option<double?> scale = NumberOption.Real(
        "--scale",
        "Simulate this fraction of the population. Results are always at the model's own size.",
        "F"
    );
    private readonly Option<long?> people = NumberOption.Whole(
        "--people",
        "Simulate this many people in all.",
        least: 1
    );
    private readonly Option<long?> seed = NumberOption.Whole(
        "--seed",
        "Fixes every random number. Default: 1.",
        least: long.MinValue
    );
    private readonly Option<int?> replicates = NumberOption.Count(
        "--replicates",
        "Repeat each run of individuals with fresh random numbers, and report standard errors."
    );
    private readonly Option<string[]> scenarios = new("--scenario")
    {
        Description = "Run this scenario; may be repeated. Default: all.",
        HelpName = "NAME",
    };
    private readonly Option<string> reference = ComparisonOptions.Reference();
    private readonly Option<string> years = new("--years")
    {
        Description = "Totals cover only these years.",
        HelpName = "FROM-TO",
    };
    private readonly Option<string> perspective = ComparisonOptions.Perspective();
    private readonly Option<double[]> thresholds = ComparisonOptions.Thresholds();
    private readonly OverrideOptions overrides;

    /// <summary>Adds the options to the command.</summary>
    public RequestOptions(Command command)
    {
        Option[] options =
        [
            method,
            scale,
            people,
            seed,
            replicates,
            scenarios,
            reference,
            years,
            perspective,
            thresholds,
        ];
        foreach (var option in options)
        {
            command.Add(option);
        }

        overrides = new OverrideOptions(command);
    }

    /// <summary>Whether the options alone, whatever the model, mean the individuals method.</summary>
    public bool AsksForIndividuals(ParseResult parsed) =>
        ReadMethod(parsed) is { } chosen
            ? chosen == Method.Individuals
            : parsed.GetValue(scale) is not null || parsed.GetValue(people) is not null;

    public StudyRequest Apply(ParseResult parsed, StudyRequest request) =>
        request with
        {
            Method = ReadMethod(parsed),
            Scale = parsed.GetValue(scale),
            People = parsed.GetValue(people),
            Seed = parsed.GetValue(seed) ?? request.Seed,
            Replicates = parsed.GetValue(replicates) ?? request.Replicates,
            Scenarios = parsed.GetValue(scenarios) ?? [],
            Reference = parsed.GetValue(reference),
            Years = parsed.GetValue(years) is { } range ? ReadYears(range) : null,
            Set = overrides.Read(parsed),
            Perspective = parsed.GetValue(perspective),
            Thresholds = parsed.GetValue(thresholds) ?? [],
        };

    /// <summary>One year, or two. Either may be negative, so each dash is tried as the one between them.</summary>
    private static YearRange ReadYears(string text)
    {
        for (var dash = 1; dash < text.Length; dash++)
        {
            if (
                text[dash] is '-' or '–'
                && NumberOption.Parse(text[..dash]) is { } from
                && NumberOption.Parse(text[(dash + 1)..]) is { } to
            )
            {
                return new YearRange(from, to);
            }
        }

        return NumberOption.Parse(text) is { } year
            ? new YearRange(year, year)
            : throw new InputException($"--years takes FROM-TO, such as 2025-2030, not \"{text}\"");
    }

    private Method? ReadMethod(ParseResult parsed) =>
        parsed.GetValue(method) switch
        {
            null => null,
            "exact" => Method.Exact,
            "individuals" => Method.Individuals,
            var other => throw new InputException($"--method is individuals or exact, not \"{other}\""),
        };
}
