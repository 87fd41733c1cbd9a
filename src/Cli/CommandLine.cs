using System.CommandLine;
using System.CommandLine.Help;
using System.Runtime.InteropServices;
using System.Text;
using PdSim.Cli.Output;
using PdSim.Cli.Parsing;
using PdSim.Grains.Abstractions;

namespace PdSim.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}

/// <summary>Runs a command, and turns whatever stops it into a message and an exit code.</summary>
internal static class CommandLine
{
    /// <summary>
    /// In a smaller heap .NET's collector can crash, where it would otherwise report a lack of memory.
    /// </summary>
    private const long LeastHeapBytes = 64 << 20;

    /// <summary>SIGXFSZ, on Linux and macOS.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    /// <summary>How long an interrupted command may tidy up before the process ends without it.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1.5);

    /// <summary>Held until the process ends, since the signal is handled some time after the write.</summary>
    private static PosixSignalRegistration? fileTooLarge;

    /// <summary>What to say after the message of a command that fails: how to pick up its work.</summary>
    public static string? ResumeHint { get; set; }

    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        }

        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExample((HelpAction)help.Action!);
        var parsed = root.Parse(
            args.Length == 0 ? ["--help"] : args,
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Action is not HelpWithExample && Usage.FaultIn(parsed) is { } fault)
        {
            return Fail(fault, ExitCode.BadInput);
        }

        if (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is < LeastHeapBytes and var heap)
        {
            return Fail(
                $"there is not enough memory: pdsim needs {LeastHeapBytes >> 20} MB or more, "
                    + $"and may use {heap >> 20} MB",
                ExitCode.Failed
            );
        }

        // A write past the limit on a file's size then fails and is tidied up, instead of killing the process.
        fileTooLarge ??= OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        try
        {
            return await (
                parsed.CommandResult.Command is Verb { HandlesSignals: true }
                    ? InvokeAsync(parsed, CancellationToken.None)
                    : InvokeInterruptiblyAsync(parsed)
            );
        }
        catch (InputException error)
        {
            return Fail(error.Message, ExitCode.BadInput);
        }
        catch (OperationCanceledException)
        {
            return Fail("interrupted", ExitCode.Interrupted);
        }
        catch (Exception error) when (Failure.Explain(error) is { } cause)
        {
            return Fail(cause, ExitCode.Failed);
        }
    }

    private static Task<int> InvokeAsync(ParseResult parsed, CancellationToken cancellation) =>
        parsed.InvokeAsync(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null },
            cancellation
        );

    private static async Task<int> InvokeInterruptiblyAsync(ParseResult parsed)
    {
        var interruption = new CancellationTokenSource();
        var deadline = new CancellationTokenSource();
        using var ctrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);

        // On a thread of its own, so that a command that never looks at its token can still be left behind.
        return await Task
            .Factory.StartNew(
                () => InvokeAsync(parsed, interruption.Token),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .Unwrap()
            .WaitAsync(deadline.Token);

        void Interrupt(PosixSignalContext signal)
        {
            signal.Cancel = true;
            if (!interruption.IsCancellationRequested)
            {
                deadline.CancelAfter(Grace);
                _ = interruption.CancelAsync();
            }
        }
    }

    private static int Fail(string message, int exitCode)
    {
        Terminal.Tell(ResumeHint is null ? message : $"{message}\n{ResumeHint}");
        return exitCode;
    }
}
