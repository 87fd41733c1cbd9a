using Microsoft.Extensions.Configuration;

namespace PdSim.Silo.Hosting;

/// <summary>Gathers a silo's settings: from a file, then from variables, then from flags.</summary>
internal static class SiloConfiguration
{
    public const string Logging = "Logging";

    private const string Prefix = "PDSIM_";

    /// <param name="file">A JSON file; by default appsettings.json in the current folder, if there is one.</param>
    public static IConfiguration Gather(string? file, IReadOnlyDictionary<string, string?> flags)
    {
        var path = Path.GetFullPath(file ?? "appsettings.json");
        var builder = new ConfigurationBuilder();
        if (file is not null || File.Exists(path))
        {
            builder.AddConfiguration(Read(path));
        }

        return builder
            .AddInMemoryCollection(
                Environment.GetEnvironmentVariable("ASPNETCORE_URLS") is { Length: > 0 } urls
                    ? [new(nameof(SiloSettings.Urls), urls)]
                    : []
            )
            .AddEnvironmentVariables(Prefix)
            // PDSIM_URL tells HTTP clients where a silo is, and is no setting of its own.
            .AddInMemoryCollection(Environment.GetEnvironmentVariable($"{Prefix}URL") is null ? [] : [new("URL", "")])
            .AddInMemoryCollection(flags.Where(flag => flag.Value is not null))
            .Build();
    }

    /// <exception cref="InputException">A setting is unknown, unreadable or unsafe.</exception>
    public static SiloSettings Bind(IConfiguration configuration)
    {
        var known = NamesIn(typeof(SiloSettings)).ToList();
        var given = configuration
            .AsEnumerable()
            .Where(setting => !string.IsNullOrEmpty(setting.Value) && !IsLogging(setting.Key))
            .ToList();
        if (
            given
                .FirstOrDefault(setting =>
                    !known.Contains(setting.Key, StringComparer.OrdinalIgnoreCase) && !IsFromKubernetes(setting.Key)
                )
                .Key is
            { } unknown
        )
        {
            throw new InputException(
                $"a silo has no setting \"{unknown}\" (in its file, or as the variable {Prefix}"
                    + $"{unknown.Replace(":", "__").ToUpperInvariant()}){Spelling.Hint(unknown, known)}"
            );
        }

        var settings = new SiloSettings();
        foreach (var setting in given)
        {
            try
            {
                new ConfigurationBuilder()
                    .AddInMemoryCollection([new(setting.Key, setting.Value!.Trim())])
                    .Build()
                    .Bind(settings);
            }
            catch (InvalidOperationException)
            {
                var isSwitch = setting.Key.Equals(
                    nameof(SiloSettings.TrustedNetwork),
                    StringComparison.OrdinalIgnoreCase
                );
                throw new InputException(
                    $"the setting {setting.Key} takes {(isSwitch ? "true or false" : "a number")}"
                );
            }
        }

        settings.Validate();
        return settings;
    }

    private static IConfigurationRoot Read(string path)
    {
        try
        {
            return new ConfigurationBuilder().AddJsonStream(new MemoryStream(File.ReadAllBytes(path))).Build();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(new Problem("this file of settings cannot be read") { File = path });
        }
        catch (Exception error) when (error is System.Text.Json.JsonException or FormatException)
        {
            // The parser's own message could quote a secret.
            var line = (int?)(error as System.Text.Json.JsonException)?.LineNumber + 1;
            throw new InputException(
                new Problem("settings must be one JSON object, with no key twice") { File = path, Line = line ?? 0 }
            );
        }
    }

    private static IEnumerable<string> NamesIn(Type type) =>
        type.GetProperties()
            .SelectMany(property =>
                property.CanWrite
                    ? [property.Name]
                    : NamesIn(property.PropertyType).Select(name => $"{property.Name}:{name}")
            );

    private static bool IsLogging(string key) => key.StartsWith($"{Logging}:", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Kubernetes gives every pod variables such as PDSIM_SERVICE_HOST and PDSIM_PORT for a service called pdsim.
    /// </summary>
    private static bool IsFromKubernetes(string key) =>
        Environment.GetEnvironmentVariable("KUBERNETES_SERVICE_HOST") is not null
        && key.Split('_').Any(word => word is "SERVICE" or "PORT");
}
