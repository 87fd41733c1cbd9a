using System.CommandLine;
using PdSim.Application.Commands;
using PdSim.Application.Files;
using PdSim.Application.Output;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Statistics;
using static PdSim.Cli.Statistics.SharedOptions;

namespace PdSim.Cli.Statistics;

/// <summary>What the commands that analyse data share: a data file, a level, and the ways to give a result.</summary>
internal abstract class StatisticsCommand : Verb
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "A CSV, TSV or xlsx table; book.xlsx#Sheet chooses a sheet.",
    };
    private readonly Option<double?> level = NumberOption.Real(
        "--level",
        "The level of all intervals. Default: 0.95.",
        "P"
    );
    private readonly Option<string> asParameters = Text(
        "--as-parameters",
        "Write the estimates to this .yaml file, for a model to extend.",
        "FILE"
    );
    private readonly Option<string> prefix = Text(
        "--prefix",
        "Put this before each name that is written for a model.",
        "TEXT"
    );
    private readonly Dictionary<string, DataFile> inputs = [];
    private readonly string[] words;

    /// <param name="analysis">Such as <c>epi rates</c>.</param>
    /// <param name="description">For its help.</param>
    /// <param name="example">What follows its name in an example.</param>
    protected StatisticsCommand(string analysis, string description, string example)
        : base(analysis.Split(' ')[1], description, $"pdsim {analysis} {example}") => words = analysis.Split(' ');

    /// <summary>The options that write names, to which <c>--prefix</c> applies.</summary>
    protected virtual string PrefixServes => asParameters.Name;

    /// <summary>The result that this command line asks for.</summary>
    public StatisticsResult Analyse(ParseResult parsed, CancellationToken cancellation) =>
        Analyse(parsed, ReadInput(file, parsed.GetRequiredValue(file)), parsed.GetValue(level) ?? 0.95, cancellation);

    /// <summary>The options that shape its result, apart from <c>--level</c>.</summary>
    public IReadOnlyList<Option> OwnOptions { get; private set; } = [];

    public Estimation Estimate(ParseResult parsed, CancellationToken cancellation)
    {
        var result = Analyse(parsed, cancellation);
        return new(result, ResultOutput.Of(result, () => Describe(parsed, [.. OwnOptions, level])));
    }

    protected abstract StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    );

    /// <summary>The files that this command line asks to have written for a model.</summary>
    protected virtual IEnumerable<ModelPart> PartsWanted(ParseResult parsed, string prefix) =>
        parsed.GetValue(asParameters) is { } path ? [ModelPart.Parameters(path, prefix)] : [];

    /// <summary>Sets the command up with its own options, which its help lists before the shared ones.</summary>
    protected void Takes(params IReadOnlyList<Option> own)
    {
        OwnOptions = own;
        Add(file);
        foreach (var option in own.Concat([level, asParameters, prefix]))
        {
            Add(option);
        }

        var delivery = new DeliveryOptions(this, hasBrief: false);
        SetAction(
            (parsed, cancellation) => Task.Run(() => Run(parsed, delivery.Read(parsed), cancellation), cancellation)
        );
    }

    /// <summary>Reads a file that this argument or option names, which the manifest will then copy.</summary>
    protected DataFile ReadInput(Symbol namedBy, string path)
    {
        inputs[namedBy.Name] = InputFile.Read(path);
        return inputs[namedBy.Name];
    }

    private void Run(ParseResult parsed, Delivery delivery, CancellationToken cancellation)
    {
        var parts = PartsWanted(parsed, parsed.GetValue(prefix) ?? "").ToList();
        if (parts.Count == 0 && parsed.GetValue(prefix) is not null)
        {
            throw new InputException($"--prefix needs {PrefixServes}");
        }

        if (parts.DistinctBy(part => Path.GetFullPath(part.Path)).Count() < parts.Count)
        {
            throw new InputException("--as-curves and --as-parameters each need a file of their own");
        }

        var (result, output) = Estimate(parsed, cancellation);
        var files = parts.ConvertAll(part => part.Compose(result));
        cancellation.ThrowIfCancellationRequested();
        foreach (var (part, (text, warnings)) in parts.Zip(files))
        {
            part.Write(text);
            Terminal.Warn(warnings);
        }

        ResultPrinter.Give(output, delivery, cancellation);
        parts.ForEach(part => Terminal.Tell($"The {part.Holds} are in {part.Path}"));
    }

    private Manifest Describe(ParseResult parsed, IReadOnlyList<Option> recorded)
    {
        var manifest = new Manifest(words);
        manifest.Add(manifest.Copy(inputs[file.Name]));
        foreach (var option in recorded)
        {
            if (inputs.TryGetValue(option.Name, out var input))
            {
                manifest.Option(option.Name, manifest.Copy(input));
            }
            else if (parsed.GetResult(option) is { Implicit: false } given)
            {
                manifest.Add(
                    given.Tokens.Count == 0
                        ? [option.Name]
                        : given.Tokens.SelectMany(token => new[] { option.Name, token.Value })
                );
            }
        }

        return manifest;
    }
}
