using System.CommandLine;
using System.Globalization;
using PdSim.Application.Files;
using PdSim.Application.Output;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Documents;
using PdSim.Reports.Writers;
using PdSim.Statistics;
using PdSim.Statistics.Survival;
using static PdSim.Cli.Statistics.SharedOptions;

namespace PdSim.Cli.Statistics;

internal sealed class SurvivalCommand : Command
{
    public SurvivalCommand()
        : base("survival", "Fit survival curves to a trial, or rebuild its rows from a published figure.")
    {
        Add(new SurvivalFitCommand());
        Add(new ReconstructCommand());
    }
}

internal sealed class SurvivalFitCommand : StatisticsCommand
{
    private readonly Option<string> time = Column("--time", "The time to the event, or to censoring.");
    private readonly Option<string> status = Column(
        "--event",
        "Who had the event: 1/0, yes/no or true/false, or see --positive."
    );
    private readonly Option<string[]> positive = List(
        "--positive",
        "The values of --event that mean an event.",
        helpName: "V1,V2"
    );
    private readonly Option<string> arm = Column("--arm", "Fit each arm of this column.", required: false);
    private readonly Option<bool> together = new("--together")
    {
        Description = "Fit all arms at once, with later arms acting on the location parameter.",
    };
    private readonly FormulaOptions formula = new(required: false);
    private readonly Option<string> entry = Column(
        "--entry",
        "When each person came under observation. Default: 0.",
        required: false
    );
    private readonly Option<string> unit = Text("--unit", "The unit of the times.", "years|months|weeks|days");
    private readonly Option<string[]> families = List(
        "--families",
        $"Default: all of {string.Join(", ", SurvivalFamily.All.Select(family => family.Name))}."
    );
    private readonly Option<bool> cure = new("--cure")
    {
        Description = "Fit mixtures in which a share of people never have the event.",
    };
    private readonly Option<double?> horizon = NumberOption.Real(
        "--horizon",
        "How far to extrapolate, in the unit of the times. Default: at least three times the follow-up.",
        "T"
    );
    private readonly Option<string[]> landmarks = List(
        "--landmarks",
        "Report survival at these times.",
        helpName: "T1,T2"
    );
    private readonly Option<string> asCurves = Text(
        "--as-curves",
        "Write the fits to this .yaml file, for a model to extend. Needs --unit.",
        "FILE"
    );

    public SurvivalFitCommand()
        : base(
            SurvivalFit.Name,
            "Parametric and spline curves, with Kaplan-Meier estimates and Cox's model.",
            "trial.csv --time os_months --event died --arm arm --unit months --as-curves os.yaml --prefix os"
        )
    {
        Takes([time, status, positive, arm, together, .. formula.All, entry, unit, families, cure, horizon, landmarks]);
        Add(asCurves);
    }

    protected override string PrefixServes => "--as-curves or --as-parameters";

    protected override IEnumerable<ModelPart> PartsWanted(ParseResult parsed, string prefix)
    {
        var parts = base.PartsWanted(parsed, prefix is "" or [.., '_'] ? prefix : prefix + "_");
        if (parsed.GetValue(asCurves) is not { } path)
        {
            return parts;
        }

        return parsed.GetValue(unit) is null
            ? throw new InputException("--as-curves needs --unit, since a model must know the unit of the times")
            : parts.Append(ModelPart.Curves(path, prefix));
    }

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    )
    {
        var request = new SurvivalRequest(parsed.GetRequiredValue(time), parsed.GetRequiredValue(status))
        {
            File = data,
            Level = level,
            Positive = parsed.GetValue(positive) ?? [],
            Arm = parsed.GetValue(arm),
            Together = parsed.GetValue(together),
            Terms = formula.Terms(parsed),
            ReferenceLevels = formula.ReferenceLevels(parsed),
            Entry = parsed.GetValue(entry),
            Unit = parsed.GetValue(unit) is { } word ? Choice<TimeUnit>(unit.Name, word) : null,
            Families = parsed.GetValue(families) ?? [],
            Cure = parsed.GetValue(cure),
            Horizon = parsed.GetValue(horizon),
            Landmarks = [.. (parsed.GetValue(landmarks) ?? []).Select(Landmark)],
        };
        return SurvivalFit.Estimate(request, cancellation);
    }

    private static double Landmark(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : throw new InputException($"--landmarks takes numbers, not \"{text}\"");
}

internal sealed class ReconstructCommand : Verb
{
    private readonly Argument<string> curve = new("CURVE")
    {
        Description = "Points from the figure: a table with columns time and survival.",
    };
    private readonly Option<string> atRisk = new("--at-risk")
    {
        Description = "The numbers under the figure: a table with columns time and at_risk.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<int?> events = NumberOption.Count(
        "--events",
        "The total number of events, if it is known."
    );
    private readonly Option<string> output = new("--out")
    {
        Description = "Write the rows to this new .csv file.",
        HelpName = "FILE",
        Required = true,
    };
    private readonly Option<bool> json = new("--json") { Description = "Print the summary as JSON." };

    public ReconstructCommand()
        : base(
            "reconstruct",
            "Rebuild a row for each person from a published Kaplan-Meier figure.",
            "pdsim survival reconstruct published-curve.csv --at-risk published-at-risk.csv --out rebuilt.csv"
        )
    {
        Add(curve);
        Add(atRisk);
        Add(events);
        Add(output);
        Add(json);
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(output);
        if (!path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase))
        {
            throw new InputException($"--out needs a file's name that ends in .csv, not \"{path}\"");
        }

        var rebuilt = Reconstruction.Of(
            InputFile.Read(parsed.GetRequiredValue(curve)),
            InputFile.Read(parsed.GetRequiredValue(atRisk)),
            parsed.GetValue(events)
        );
        WholeFile.Create(path, stream => CsvFile.Write(rebuilt.Rows, stream, cancellation));
        foreach (var note in rebuilt.Notes)
        {
            Terminal.Tell($"note: {note}");
        }

        Terminal.Warn(rebuilt.Warnings);
        if (parsed.GetValue(json))
        {
            Terminal.PrintJson(rebuilt);
        }
        else
        {
            Terminal.PrintColumns([
                [
                    $"Rebuilt {PlainText.Count(rebuilt.People, "person", "people")} with "
                        + $"{PlainText.Count(rebuilt.Events, "event")}. "
                        + $"Their curve is within {rebuilt.LargestGap:0.0000} of the points.",
                ],
            ]);
        }

        Terminal.Tell($"The rows are in {path}");
    }
}
