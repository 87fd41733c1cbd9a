using System.CommandLine;
using PdSim.Application.Authoring;
using PdSim.Application.Files;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Cli.Studies;

namespace PdSim.Cli.Authoring;

internal sealed class HistoriesCommand : Verb
{
    private readonly Argument<string> model = ModelArgument.New();
    private readonly Option<string> output = new("--out")
    {
        Description = "Write to this new .csv file, or to histories.csv in this folder. Default: standard output.",
        HelpName = "FILE",
    };
    private readonly RequestOptions shared;

    public HistoriesCommand()
        : base(
            "histories",
            "Each simulated person's life, as CSV: a row for each cycle or, under events, for each event.",
            "pdsim histories my-model.yaml --people 1000 --out lives.csv"
        )
    {
        Add(model);
        shared = new RequestOptions(this);
        Add(output);
        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
    }

    private void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var histories = new HistoriesExport(
            (RunRequest)shared.Apply(parsed, new RunRequest(InputFile.ReadModel(parsed.GetRequiredValue(model)))),
            cancellation
        );
        Terminal.Warn(histories.Warnings);

        if (parsed.GetValue(output) is { } path)
        {
            var file = histories.Save(path);
            Terminal.Tell($"The histories are in {file}");
        }
        else
        {
            Terminal.Stream(histories.Write);
        }
    }
}
