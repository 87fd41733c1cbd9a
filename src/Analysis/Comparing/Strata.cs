using System.Globalization;
using PdSim.Analysis.Framing;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Tables;

namespace PdSim.Analysis.Comparing;

/// <summary>Reads <c>--by</c>, and names the strata that it gives.</summary>
internal static class Strata
{
    private const int BandYears = 5;

    public static Stratification Of(IReadOnlyList<string> by, AnalysisContext context)
    {
        var settings = context.Bound.Settings;
        var strata = Stratification.None;
        var youngest = settings.YoungestOnEntry;
        var oldest = settings.OldestOnEntry;
        var seen = new HashSet<string>();
        string[] choices = ["sex", "age", "entry-age", .. context.Model.Traits.Select(trait => trait.Name)];
        foreach (var parts in by.Select(text => (text ?? "").Split('=', 2, StringSplitOptions.TrimEntries)))
        {
            var name = parts[0] == "entry_age" ? "entry-age" : parts[0];
            var cuts = parts.ElementAtOrDefault(1);
            strata = (name, cuts) switch
            {
                _ when !seen.Add(name) => throw new InputException($"results can be split by {name} only once"),
                ("sex", null) => strata with { BySex = true },
                ("age", _) => strata with
                {
                    AgeCuts = Cuts(
                        cuts,
                        youngest,
                        settings.Clock.After(oldest, settings.Clock.Elapsed(settings.Clock.Cycles))
                    ),
                },
                ("entry-age", _) => strata with { EntryAgeCuts = Cuts(cuts, youngest, oldest) },
                (_, null) when context.Model.Traits.Any(trait => trait.Name == name) => strata with
                {
                    Traits = [.. strata.Traits, name],
                },
                _ => throw new InputException(
                    $"results cannot be split by \"{string.Join('=', parts)}\"" + $"{Spelling.Hint(name, choices)}"
                ),
            };
        }

        return strata;
    }

    public static Dictionary<string, string> KeysOf(int stratum, Stratification strata, Model model)
    {
        var (rest, entryBand) = Math.DivRem(stratum >> strata.Traits.Count, strata.EntryAgeCuts.Count + 1);
        var (sex, ageBand) = Math.DivRem(rest, strata.AgeCuts.Count + 1);
        var keys = new Dictionary<string, string>();
        if (strata.BySex)
        {
            keys["sex"] = Population.NameOf(model.Population.Sexes[sex]);
        }

        if (strata.AgeCuts.Count > 0)
        {
            keys["age"] = Band(ageBand, strata.AgeCuts);
        }

        if (strata.EntryAgeCuts.Count > 0)
        {
            keys["entry_age"] = Band(entryBand, strata.EntryAgeCuts);
        }

        foreach (var (index, trait) in strata.Traits.Index())
        {
            keys[trait] = ((stratum >> (strata.Traits.Count - 1 - index)) & 1) == 1 ? "yes" : "no";
        }

        return keys;
    }

    private static string Band(int band, IReadOnlyList<double> cuts) =>
        new KeyBand(
            band == 0 ? double.NegativeInfinity : cuts[band - 1],
            band == cuts.Count ? double.PositiveInfinity : cuts[band]
        ).ToString();

    private static List<double> Cuts(string? written, double youngest, double oldest)
    {
        if (written is null)
        {
            var first = (int)(youngest / BandYears);
            var last = (int)(Math.Min(oldest, Limits.OldestAge) / BandYears);
            return [.. Enumerable.Range(first, last - first + 1).Select(band => (double)band * BandYears)];
        }

        List<double> cuts =
        [
            .. written
                .Split(',')
                .Select(cut =>
                    double.TryParse(cut, NumberStyles.Float, CultureInfo.InvariantCulture, out var age)
                        ? age
                        : double.NaN
                ),
        ];
        return
            cuts.Count <= Limits.OldestAge
            && cuts.TrueForAll(double.IsFinite)
            && cuts.Zip(cuts.Skip(1)).All(step => step.First < step.Second)
            ? cuts
            : throw new InputException(
                $"ages are cut at up to {Limits.OldestAge} rising numbers, as in age=65,80,90, "
                    + $"and these are \"{written}\""
            );
    }
}
