using PdSim.Bench;

OrderedDictionary<string, Action<BenchRig>> benchmarks = new()
{
    ["individuals"] = EngineSpeed.Individuals,
    ["people"] = PeopleSpeed.Run,
    ["scale"] = EngineSpeed.Scale,
    ["commands"] = EngineSpeed.Commands,
    ["iterations"] = EngineSpeed.Iterations,
    ["kernel"] = KernelParts.Run,
    ["growth"] = _ => Growth.Run(),
    ["counters"] = Counters.Run,
    ["silos"] = rig => ClusterSpeed.TwoSilosAsync(rig).GetAwaiter().GetResult(),
    ["many-studies"] = rig => ClusterSpeed.ManyStudiesAsync(rig).GetAwaiter().GetResult(),
    ["hundred-cores"] = _ => HundredCores.RunAsync().GetAwaiter().GetResult(),
    ["statistics"] = rig => StatisticsSpeed.Run(rig.PdSim, Console.Out),
};
if (args.FirstOrDefault(name => !benchmarks.ContainsKey(name)) is { } unknown)
{
    Console.Error.WriteLine(
        $"there is no benchmark \"{unknown}\"; the choices are {string.Join(", ", benchmarks.Keys)}"
    );
    return 2;
}

using var rig = new BenchRig();
foreach (var name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    Console.WriteLine($"\n## {name}\n");
    benchmarks[name](rig);
}

return 0;
