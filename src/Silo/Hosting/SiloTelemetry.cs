using System.Diagnostics.Metrics;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using PdSim.Grains;
using PdSim.Grains.Computing;

namespace PdSim.Silo.Hosting;

/// <summary>Logs on standard error, and OTLP if OpenTelemetry's usual variable names a collector.</summary>
internal static class SiloTelemetry
{
    public static void AddTelemetry(this WebApplicationBuilder builder, IConfiguration logSettings)
    {
        AddLogs(builder.Logging, logSettings);
        var sendsTraces = IsExported("TRACES");
        var sendsMetrics = IsExported("METRICS");
        var sendsLogs = IsExported("LOGS");
        if (!sendsTraces && !sendsMetrics && !sendsLogs)
        {
            return;
        }

        // The exporter reads its variables through the host's configuration.
        builder.Configuration.AddInMemoryCollection(
            new ConfigurationBuilder()
                .AddEnvironmentVariables()
                .Build()
                .AsEnumerable()
                .Where(variable => variable.Key.StartsWith("OTEL_", StringComparison.Ordinal))
        );
        var telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource
                    .AddService("pdsim", serviceInstanceId: $"{Environment.MachineName}-{Environment.ProcessId}")
                    .AddEnvironmentVariableDetector()
            )
            .UseOtlpExporter();

        // The exporter takes all three signals, so one that is not wanted is given no source.
        if (sendsTraces)
        {
            telemetry.WithTracing(traces => traces.AddSource(Telemetry.Name));
        }

        if (sendsMetrics)
        {
            telemetry.WithMetrics(metrics =>
                metrics
                    .AddMeter(Telemetry.Name, "System.Runtime", "Microsoft.AspNetCore.Hosting")
                    .AddInstrumentation(QueueDepth)
            );
        }
        else
        {
            // Even with no meters, it would send empty reports.
            builder.Metrics.ClearListeners();
            builder.Services.RemoveAll<MeterProvider>();
        }

        if (!sendsLogs)
        {
            builder.Logging.AddFilter<OpenTelemetryLoggerProvider>(category: null, LogLevel.None);
        }
    }

    /// <summary>The .NET SDK leaves <c>OTEL_TRACES_EXPORTER</c> and its kin to the program.</summary>
    private static bool IsExported(string signal)
    {
        static string Variable(string name) => Environment.GetEnvironmentVariable(name)?.Trim() ?? "";

        return Variable($"OTEL_{signal}_EXPORTER") is { Length: > 0 } exporters
            ? exporters.Split(',', StringSplitOptions.TrimEntries).Contains("otlp", StringComparer.OrdinalIgnoreCase)
            : Variable("OTEL_EXPORTER_OTLP_ENDPOINT").Length > 0
                || Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT").Length > 0;
    }

    private static void AddLogs(ILoggingBuilder logs, IConfiguration settings)
    {
        logs.AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Orleans", LogLevel.Warning)
            .AddFilter("Polly", LogLevel.Warning)
            // These advise the server collector, whose threads would compete with the workers.
            .AddFilter("Orleans.Runtime.Silo", LogLevel.Error)
            .AddFilter("Orleans.Runtime.SiloHostedService", LogLevel.Error)
            // At every start, this one reports a stall as long as the machine has been up.
            .AddFilter("Orleans.Runtime.Watchdog", LogLevel.Error)
            .AddConfiguration(settings)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        if (Console.IsErrorRedirected)
        {
            logs.AddJsonConsole(json =>
            {
                json.TimestampFormat = "O";
                json.UseUtcTimestamp = true;
                json.JsonWriterOptions = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
            });
        }
        else
        {
            logs.AddSimpleConsole(simple =>
            {
                simple.TimestampFormat = "HH:mm:ss ";
                simple.SingleLine = true;
            });
        }
    }

    private static Meter QueueDepth(IServiceProvider services)
    {
        var meter = new Meter(Telemetry.Name);
        var workers = services.GetRequiredService<WorkerPool>();
        meter.CreateObservableGauge(
            "pdsim.queue_depth",
            () => workers.Waiting,
            "{task}",
            "Work that is waiting for one of this silo's threads."
        );
        return meter;
    }
}
