// Sweeps one parameter on a cluster, and prints what each value does to a scenario's cost and QALYs, as CSV.
//
//   pdsim silo &
//   dotnet run -c Release --project samples/Sweep -- Gateway=127.0.0.1:30000
using PdSim;

if ((args.FirstOrDefault() ?? Environment.GetEnvironmentVariable("PDSIM_CLUSTER")) is not { } connection)
{
    Console.Error.WriteLine("Give the cluster's connection, or set PDSIM_CLUSTER.");
    return 2;
}

try
{
    await using var pdsim = await PdSimClient.ConnectAsync(connection);
    var request = new SweepRequest(ModelBundle.Load("dementia-england"))
    {
        Vary = [new SweepAxis("pd_onset_hr", [1.0, 1.1, 1.2, 1.3, 1.4])],
    };

    // With a key, running this program again finds the same study instead of starting another.
    var study = await pdsim.StartAsync(request, idempotencyKey: $"hazard-ratios-{request.Model.ComputeSha256()}");
    await foreach (var progress in study.WatchAsync())
    {
        Console.Error.WriteLine(progress);
    }

    Console.WriteLine("pd_onset_hr,scenario,cost_difference,qaly_difference");
    foreach (var point in (await study.ResultAsync()).Cases)
    {
        foreach (var (scenario, comparison) in point.Comparison)
        {
            var ratio = point.Values!["pd_onset_hr"];
            var cost = comparison.Differences["cost"];
            var qalys = comparison.Differences["qaly"];
            Console.WriteLine(FormattableString.Invariant($"{ratio},{scenario},{cost},{qalys}"));
        }
    }

    return 0;
}
catch (Exception error) when (error is InputException or StudyException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
