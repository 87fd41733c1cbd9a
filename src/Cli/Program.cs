using System.CommandLine;
using PdSim.Cli;
using PdSim.Cli.Authoring;
using PdSim.Cli.Commands;
using PdSim.Cli.Statistics;

using var profile = StartupProfile.Begin(args);
return await CommandLine.RunAsync(Commands(), args);

static RootCommand Commands() =>
    new("PdSim: health-economic microsimulation and the decision analysis around it.")
    {
        new ModelsCommand(),
        new NewCommand(),
        new CheckCommand(),
        new SchemaCommand(),
        new RunCommand(),
        new AppraiseCommand(),
        new PsaCommand(),
        new OneWayCommand(),
        new SweepCommand(),
        new BreakEvenCommand(),
        new AttributeCommand(),
        new ValidateCommand(),
        new CalibrateCommand(),
        new HistoriesCommand(),
        new ReportCommand(),
        new ExportCommand(),
        new StudioCommand(Commands),
        new SiloCommand(),
        new StudiesCommand(),
        new EpiCommand(),
        new DxCommand(),
        new SurvivalCommand(),
    };
