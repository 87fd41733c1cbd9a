using PdSim.Analysis.Framing;
using PdSim.Documents;
using PdSim.Engine;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Tables;

namespace PdSim.Analysis.Fitting;

/// <summary>Observed rows, each matched to the cycles and strata of the reference scenario that predict it.</summary>
internal sealed class Targets
{
    private const int MostFiles = 100;
    private const int MostAgeCuts = 300;

    private readonly List<Target> targets;

    public Targets(IReadOnlyList<DataFile> observed, AnalysisContext context)
    {
        if (
            observed is not { Count: > 0 and <= MostFiles }
            || observed.Any(file => file is not { Name: not null, Content: not null })
        )
        {
            throw new InputException($"give from 1 to {MostFiles} observed files, each with its name and content");
        }

        Files = [.. Distinguished(observed.Select(file => ObservedFile.Read(file, context)))];
        var rows = Files.SelectMany(file => file.Rows).ToList();
        List<double> cuts =
        [
            .. rows.SelectMany(row => row.Ages is { } ages ? [ages.Low, ages.High] : Array.Empty<double>())
                .Where(double.IsFinite)
                .Distinct()
                .Order(),
        ];
        if (cuts.Count > MostAgeCuts)
        {
            throw new InputException(
                $"the observed files cut age at {cuts.Count:N0} points, and the limit is {MostAgeCuts}"
            );
        }

        Context = context.SplitBy(
            Stratification.None with
            {
                BySex = rows.Exists(row => row.Sex is not null),
                AgeCuts = cuts,
            }
        ) with
        {
            Scenarios = [context.Reference],
        };
        targets =
        [
            .. from file in Files
            from row in file.Rows
            select new Target(file, row, CyclesOf(file, row), StrataOf(row)),
        ];
    }

    /// <summary>The reference scenario alone, split as finely as the files need.</summary>
    public AnalysisContext Context { get; }

    public IReadOnlyList<ObservedFile> Files { get; }

    private Clock Clock => Context.Bound.Clock;

    /// <summary>A figure for each row of each file; NaN where it is undefined.</summary>
    public double[] Predict(Outcome outcome) =>
        [
            .. targets.Select(target =>
                Context.Measures.Over(outcome, target.Cycles.First, target.Cycles.Last, target.Strata) is var figures
                && target.File.Per is { } per
                    ? MeasureSet.Defined(figures[target.File.Measure.Column] / figures[per.Column]) ?? double.NaN
                    : figures[target.File.Measure.Column]
            ),
        ];

    public List<ObservedRow> Rows(double[] predicted) => [.. targets.Zip(predicted, (target, value) => new ObservedRow
                {
                    File = target.File.Name,
                    Measure = target.File.Quantity,
                    Keys = target.Row.Keys,
                    Observed = target.Row.Value,
                    Predicted = MeasureSet.Defined(value),
                    Se = target.Row.Se,
                })];

    public IEnumerable<string> Warnings(double[] predicted)
    {
        var settings = Context.Bound.Settings;
        var youngest = settings.YoungestOnEntry;
        IEnumerable<string> Where(Func<Target, int, bool> holds, string what) =>
            targets
                .Where(holds)
                .GroupBy(target => target.File.Name, target => $"{target.Row.Location.Line}")
                .Select(lines =>
                    $"{lines.Key}, {(lines.Count() == 1 ? "line" : "lines")} {PlainText.List(lines, 5)}: {what}"
                );
        bool IsDiscounted(Measure? measure) =>
            measure?.Kind switch
            {
                MeasureKind.Cost => settings.CostDiscount != 0,
                MeasureKind.Qaly => settings.QalyDiscount != 0,
                _ => false,
            };

        return
        [
            .. Files.SelectMany(file => file.Skipped.Select(skipped => $"{file.Name}: {skipped}")),
            .. Files
                .Where(file => IsDiscounted(file.Measure) || IsDiscounted(file.Per))
                .Select(file =>
                    $"{file.Name}: the model's {file.Quantity} is discounted. If the observed figures are not, "
                    + "set the discount rate to 0."
                ),
            .. Where(
                (_, index) => double.IsNaN(predicted[index]),
                "the model's figure is undefined, since it divides by 0, and is left out of the fit."
            ),
            .. Where(
                (target, _) => target.Row.Ages?.Low < Math.Floor(youngest),
                $"the ages begin below {youngest:0.####}, and the model has nobody so young."
            ),
            .. Where(
                (target, _) => !CoversItsYears(target),
                "the model's cycles do not cover the same time as these years."
            ),
        ];
    }

    /// <summary>Results are keyed by a file's name, and two folders may each hold one of the same name.</summary>
    private static IEnumerable<ObservedFile> Distinguished(IEnumerable<ObservedFile> files)
    {
        var taken = new HashSet<string>();
        return files.Select(file =>
            file with
            {
                Name = Enumerable
                    .Range(1, MostFiles)
                    .Select(copy => copy == 1 ? file.Name : $"{file.Name} ({copy})")
                    .First(taken.Add),
            }
        );
    }

    private static bool AddsUp(Measure? measure) =>
        measure is { Kind: not (MeasureKind.HeadCount or MeasureKind.Mean or MeasureKind.Outcome) };

    private bool CoversItsYears(Target target) =>
        target.Row.Years is not { } years
        || AddsUp(target.File.Measure) == AddsUp(target.File.Per)
        || Math.Abs(((target.Cycles.Last - target.Cycles.First + 1) * Clock.CycleLength) - (years.High - years.Low))
            < Math.Min(Clock.CycleLength, 1) * 0.999;

    private (int First, int Last) CyclesOf(ObservedFile file, Observation row)
    {
        if (row.Years is not { } years)
        {
            return Context.Measures.Window(Clock.Cycles);
        }

        // Only heads can be counted at the baseline.
        var earliest =
            file.Measure.Kind is MeasureKind.HeadCount or MeasureKind.Mean
            && file.Per?.Kind is null or MeasureKind.HeadCount
                ? 0
                : 1;
        var inside = Enumerable
            .Range(earliest, Clock.Cycles + 1 - earliest)
            .Where(cycle => Clock.Year(cycle) + 1e-9 is var year && year >= years.Low && year < years.High)
            .ToList();
        var first = Clock.Year(earliest);
        var last = Clock.Year(Clock.Cycles);
        return
            inside.Count > 0
            && years.Low >= Math.Floor(first)
            && years.High <= Math.Floor(last + 1e-9) + Math.Max(Clock.CycleLength, 1)
            ? (inside[0], inside[^1])
            : throw row.Location.Error(
                $"the model has no figure for the year {row.Keys["year"]}; its cycles run from {first:0.###} to "
                    + $"{last:0.###}"
            );
    }

    /// <summary>Null for everyone, which takes in the amounts that belong to nobody.</summary>
    private int[]? StrataOf(Observation row)
    {
        var split = Context.Options.Strata;
        var sexes = Context.Model.Population.Sexes;
        bool Covers(KeyBand ages, int band) =>
            (band == 0 ? double.NegativeInfinity : split.AgeCuts[band - 1]) is var age
            && age >= ages.Low
            && age < ages.High;

        return row is { Sex: null, Ages: null }
            ? null
            :
            [
                .. (
                    from sex in Enumerable.Range(0, sexes.Count)
                    from band in Enumerable.Range(0, split.AgeCuts.Count + 1)
                    where (row.Sex ?? sexes[sex]) == sexes[sex] && (row.Ages is not { } ages || Covers(ages, band))
                    select split.IndexOf(sex, band, 0)
                ).Distinct(),
            ];
    }

    private sealed record Target(ObservedFile File, Observation Row, (int First, int Last) Cycles, int[]? Strata);
}
