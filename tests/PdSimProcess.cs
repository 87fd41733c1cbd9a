using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace PdSim.Tests;

/// <summary>How a command ended.</summary>
internal sealed record Finished(int ExitCode, string Output, string Error)
{
    /// <summary>Standard output, from a command that must have succeeded.</summary>
    public string Success =>
        ExitCode == 0 ? Output : throw new InvalidOperationException($"The program ended with {ExitCode}: {Error}");

    public JsonElement Json => JsonElement.Parse(Success);
}

internal static class Signals
{
    public const int Interrupt = 2;
    public const int Terminate = 15;
    public static readonly int Stop = OperatingSystem.IsLinux() ? 19 : 17;

    public static void Send(Process process, int signal)
    {
        if (Kill(process.Id, signal) != 0)
        {
            throw new InvalidOperationException("The process had already ended.");
        }
    }

    /// <summary>A shell's background job ignores Ctrl-C, and so would every process that it starts.</summary>
    public static void StopIgnoringInterrupts() => _ = SetHandler(Interrupt, handler: 0);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetHandler(int signal, nint handler);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int process, int signal);
}

/// <summary>The built pdsim, run as a user runs it.</summary>
internal sealed class PdSimProcess : IDisposable
{
    private static readonly TimeSpan Longest = TimeSpan.FromMinutes(3);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task errorRead;
    private readonly StringBuilder error = new();
    private readonly TaskCompletionSource<string> firstLine = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public PdSimProcess(
        string assembly,
        string folder,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string> environment
    )
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            arguments.Prepend(assembly)
        )
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };

        // No test may reach the cluster or the collector of whoever runs it.
        foreach (
            var name in start
                .Environment.Keys.Where(name =>
                    name.StartsWith("PDSIM_", StringComparison.OrdinalIgnoreCase)
                    || name.StartsWith("OTEL_", StringComparison.Ordinal)
                )
                .ToList()
        )
        {
            start.Environment.Remove(name);
        }

        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        output = Task.Factory.StartNew(ReadOutput, TaskCreationOptions.LongRunning);
        errorRead = Task.Factory.StartNew(ReadErrors, TaskCreationOptions.LongRunning);
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>The first line of standard output, as soon as it is written.</summary>
    public Task<string> FirstLine => firstLine.Task.WaitAsync(Longest);

    /// <summary>The memory that it holds now.</summary>
    public double Megabytes
    {
        get
        {
            process.Refresh();
            return process.WorkingSet64 / 1e6;
        }
    }

    /// <summary>What it has written to standard error so far.</summary>
    public string Error
    {
        get
        {
            lock (error)
            {
                return error.ToString();
            }
        }
    }

    public async Task<Finished> FinishAsync()
    {
        await Task.WhenAll(process.WaitForExitAsync(), output, errorRead).WaitAsync(Longest);
        return new Finished(process.ExitCode, await output, Error);
    }

    /// <summary>Ctrl-C. Not on Windows.</summary>
    public void Interrupt() => Signals.Send(process, Signals.Interrupt);

    /// <summary>SIGTERM. Not on Windows.</summary>
    public void Terminate() => Signals.Send(process, Signals.Terminate);

    /// <summary>SIGSTOP, which leaves its connections open. Not on Windows.</summary>
    public void Freeze() => Signals.Send(process, Signals.Stop);

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private string ReadOutput()
    {
        var first = new StringBuilder();
        while (first is not [.., '\n'] && process.StandardOutput.Read() is >= 0 and var letter)
        {
            first.Append((char)letter);
        }

        firstLine.SetResult(first.ToString().TrimEnd());
        return first + process.StandardOutput.ReadToEnd();
    }

    private void ReadErrors()
    {
        while (process.StandardError.ReadLine() is { } line)
        {
            lock (error)
            {
                error.Append(line).Append('\n');
            }
        }
    }
}
