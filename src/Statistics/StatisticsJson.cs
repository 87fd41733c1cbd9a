using System.Text.Encodings.Web;
using System.Text.Json;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Survival;

namespace PdSim.Statistics;

/// <summary>Writes and reads the result.json of the epi, dx and survival commands.</summary>
internal static class StatisticsJson
{
    // Names such as age=90+ and score<=26 are keys, and should read as they were typed.
    private static readonly JsonSerializerOptions Options = new(PdSimJson.Options)
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private static readonly Dictionary<string, Type> Types = new()
    {
        [Rates.Name] = typeof(RatesResult),
        [Standardisation.Name] = typeof(StandardiseResult),
        [PoissonRegression.Name] = typeof(PoissonResult),
        [PrevalenceRatio.Name] = typeof(RatioResult),
        [Accuracy.Name] = typeof(AccuracyResult),
        [LatentClass.Name] = typeof(LatentClassResult),
        [LogisticRegression.Name] = typeof(LogisticResult),
        [Roc.Name] = typeof(RocResult),
        [SurvivalFit.Name] = typeof(SurvivalResult),
    };

    public static byte[] Write(StatisticsResult result)
    {
        try
        {
            return [.. JsonSerializer.SerializeToUtf8Bytes(result, result.GetType(), Options), (byte)'\n'];
        }
        catch (ArgumentException)
        {
            // JSON has no infinity, and only numbers near the ends of a double's range lead to one here.
            throw new InputException(
                new Problem(
                    "a figure overflowed, because some numbers in this file are far too large or too small; "
                        + "rescale them"
                )
                {
                    File = result.Data.File,
                }
            );
        }
    }

    /// <returns>Null if no such command wrote it.</returns>
    public static StatisticsResult? Read(byte[] json)
    {
        Type? type = null;
        try
        {
            var heading = JsonSerializer.Deserialize<StatisticsHeading>(json, Options);
            return heading is null || !Types.TryGetValue(heading.Analysis, out type) ? null
                : heading.Format == PdSimJson.ResultFormat
                    ? (StatisticsResult?)JsonSerializer.Deserialize(json, type, Options)
                : throw new InputException(
                    $"this result has format {heading.Format}, and this release reads format {PdSimJson.ResultFormat}"
                );
        }
        catch (JsonException error)
        {
            return type is null ? null : throw new InputException($"this is not a PdSim result: {error.Message}");
        }
    }

    private sealed record StatisticsHeading(int Format, string Analysis);
}
