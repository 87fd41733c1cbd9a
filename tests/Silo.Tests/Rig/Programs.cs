using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace PdSim.Silo.Tests.Rig;

/// <summary>The other programs that tests start, always on loopback.</summary>
internal static class Programs
{
    /// <summary>
    /// Below the ports that systems hand out by themselves, so that one stays free while its server restarts.
    /// </summary>
    private static int lastPort = Random.Shared.Next(12_000, 28_000);

    public static string? Find(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);

    public static int FreePort()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref lastPort);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException)
            {
                // Someone else has it.
            }
        }
    }

    /// <summary>Starts a server whose output nobody needs.</summary>
    public static Process Start(
        string program,
        IEnumerable<string> arguments,
        params (string Name, string Value)[] environment
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        var process = Process.Start(start)!;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        return process;
    }

    public static async Task<Finished> RunAsync(string program, params IEnumerable<string> arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync().ConfigureAwait(false);
        return new Finished(process.ExitCode, await output.ConfigureAwait(false), await error.ConfigureAwait(false));
    }

    public static void End(Process? process)
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
    }

    public static async Task<bool> IsListeningAsync(int port)
    {
        using var client = new TcpClient();
        var connecting = client.ConnectAsync(IPAddress.Loopback, port);
        await connecting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return connecting.IsCompletedSuccessfully;
    }
}
