using System.CommandLine;
using PdSim.Cli;
using PdSim.Cli.Statistics;

var root = new RootCommand("PdSim: health-economic microsimulation and the decision analysis around it.")
{
    new ReportCommand(),
    new EpiCommand(),
    new DxCommand(),
};
return await CommandLine.RunAsync(root, args);
