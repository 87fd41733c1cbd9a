using System.CommandLine;
using PdSim.Cli;

var root = new RootCommand("PdSim: health-economic microsimulation and the decision analysis around it.")
{
    new ReportCommand(),
};
return await CommandLine.RunAsync(root, args);
