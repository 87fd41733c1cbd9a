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
        string[] choices = ["sex", "age", "entry-age", .. context.Model.Variables.Select(context.Model.NameOf)];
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
                _ when OnEntry(context.Model, name, cuts) is { } split => strata with
                {
                    OnEntry = [.. strata.OnEntry ?? [], split],
                },
                _ when choices.Contains(name) => throw new InputException(
                    $"results cannot be split by \"{string.Join('=', parts)}\", since only ages and attributes "
                        + $"are cut at numbers; write --by {name}"
                ),
                _ => throw new InputException(
                    $"results cannot be split by \"{string.Join('=', parts)}\"" + $"{Spelling.Hint(name, choices)}"
                ),
            };
        }

        return strata;
    }

    /// <summary>For a result that is split.</summary>
    public static string[] Warnings(Model model) =>
        model.Categories.Any(category => category.Overall is not null)
            ?
            [
                "Amounts under overall belong to no stratum, so the strata add up to less than the totals, "
                    + "and a stratum's ICER leaves them out.",
            ]
            : [];

    public static Dictionary<string, string> KeysOf(int stratum, Stratification strata, Model model)
    {
        var (cohort, origin) = Math.DivRem(stratum >> strata.Traits.Count, strata.Origins);
        var (rest, entryBand) = Math.DivRem(cohort, strata.EntryAgeCuts.Count + 1);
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

        var later = strata.Origins;
        foreach (var split in strata.OnEntry ?? [])
        {
            later /= split.Count;
            var part = origin / later % split.Count;
            keys[model.NameOf(split.Variable)] =
                split.Variable.Kind == VariableKind.Attribute
                    ? Band(part, split.Cuts, isWhole: false)
                    : model.States.Axes[split.Variable.Index].States.ElementAtOrDefault(part) ?? "entered dead";
        }

        foreach (var (index, trait) in strata.Traits.Index())
        {
            keys[trait] = ((stratum >> (strata.Traits.Count - 1 - index)) & 1) == 1 ? "yes" : "no";
        }

        return keys;
    }

    /// <summary>A split by an axis, or by an attribute at some cuts; null if the name is neither.</summary>
    private static EntrySplit? OnEntry(Model model, string name, string? cuts)
    {
        if (cuts is null && model.States.FindAxis(name) is var axis and >= 0)
        {
            return new EntrySplit(
                new(VariableKind.Axis, axis),
                [],
                model.States.Axes[axis].States.Count + Math.Min(axis, 1)
            );
        }

        if (model.Definitions.GetValueOrDefault(name) is not { Kind: DefinitionKind.Attribute } attribute)
        {
            return null;
        }

        var values = Cuts(
            cuts ?? throw new InputException($"say where to cut {name}, as in --by {name}=25,30"),
            name,
            $"{name}=25,30"
        );
        return new EntrySplit(new(VariableKind.Attribute, attribute.Index), values, values.Count + 1);
    }

    /// <summary>
    /// Whether a stratum could be treated or not: as many people start in it, and enter it in each cycle, under both
    /// scenarios. People pass through bands of current age, so none of those is.
    /// </summary>
    public static bool IsSubgroup(AnalysisContext context, int stratum, Outcome one, Outcome other)
    {
        double Arrivals(Outcome outcome, int cycle) =>
            cycle > 0
                ? outcome.Row(stratum, cycle)[context.Model.Columns.Entrants]
                : context.Measures.PeopleAtBaseline(outcome, stratum);

        return context.Options.Strata.AgeCuts.Count == 0
            && Enumerable
                .Range(0, one.Cycles + 1)
                .Select(cycle => (One: Arrivals(one, cycle), Other: Arrivals(other, cycle)))
                .All(count => Math.Abs(count.One - count.Other) <= 1e-9 * Math.Max(count.One, count.Other));
    }

    /// <param name="isWhole">Whether it is of ages, whose bands name their last whole year.</param>
    private static string Band(int band, IReadOnlyList<double> cuts, bool isWhole = true)
    {
        var low = band == 0 ? double.NegativeInfinity : cuts[band - 1];
        var high = band == cuts.Count ? double.PositiveInfinity : cuts[band];
        return isWhole || double.IsInfinity(high - low) ? new KeyBand(low, high).ToString() : $"{low}..{high}";
    }

    private static List<double> Cuts(string? written, double youngest, double oldest)
    {
        if (written is null)
        {
            var first = (int)(youngest / BandYears);
            var last = (int)(Math.Min(oldest, Limits.OldestAge) / BandYears);
            return [.. Enumerable.Range(first, last - first + 1).Select(band => (double)band * BandYears)];
        }

        return Cuts(written, "ages", "age=65,80,90");
    }

    private static List<double> Cuts(string written, string what, string example)
    {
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
                $"{what} {(what == "ages" ? "are" : "is")} cut at up to {Limits.OldestAge} rising numbers, as "
                    + $"in {example}, "
                    + $"and these are \"{written}\""
            );
    }
}
