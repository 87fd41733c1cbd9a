using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Engine;
using PdSim.Numerics.Optimisation;

namespace PdSim.Analysis.Sensitivity;

/// <summary>
/// The value of a parameter at which the decision changes. It scans the range, then closes in on the first change of
/// sign.
/// </summary>
internal sealed class BreakEvenAnalysis : IAnalysis
{
    private const int UsualSteps = 6;

    private readonly VariedInputs inputs;
    private readonly ParameterInterval range;
    private readonly bool isWhole;
    private readonly List<double> grid;
    private readonly List<string> comparators;

    public BreakEvenAnalysis(BreakEvenRequest request, AnalysisContext context)
    {
        Context = context;
        inputs = new VariedInputs(context);
        comparators = [.. context.Scenarios.Where(scenario => scenario != context.Reference)];
        range = inputs.Intervals([request.Vary])[0];
        var fault =
            comparators.Count == 0 ? "a break-even analysis compares scenarios, and only one is run"
            : context.Model.Perspectives[context.Perspective].Length == 0
                ? "a break-even analysis needs costs or QALYs, and this model has neither"
            : range.Low == range.High
                ? $"the range of \"{range.Name}\" has no width; give one, as in --vary {range.Name}=LOW,HIGH"
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }

        isWhole = inputs.SetsCount(range.Name) && double.IsInteger(range.Low) && double.IsInteger(range.High);
        var steps = IsExact ? 20 : 8;
        grid =
        [
            .. Enumerable
                .Range(0, steps + 1)
                .Select(step => range.At((double)step / steps))
                .Select(value => isWhole ? Math.Round(value) : value)
                .Distinct(),
        ];
        new CaseRunner(context).RequireRoom(grid.Count, "choose fewer scenarios with --scenario");
    }

    public AnalysisContext Context { get; }

    public long Evaluations =>
        (
            ((long)grid.Count * Context.Scenarios.Count)
            + (2L * UsualSteps * comparators.Count * Context.Thresholds.Count)
        ) * Context.Replicates;

    private bool IsExact => !Context.IsSampled;

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var cases = new CaseRunner(Context);
        var scanned = await cases.RunAsync(runner, grid.ConvertAll(Held), cancellation).ToListAsync(cancellation);
        var searches = (
            from comparator in comparators
            from threshold in Context.Thresholds
            let benefits = scanned.ConvertAll(one =>
                one.Comparison[comparator].NetBenefit[AnalysisContext.KeyOf(threshold)]
                ?? throw new InputException(
                    $"at a threshold of {threshold}, net benefit is too large to hold as a number"
                )
            )
            select new Search(comparator, threshold, benefits, [.. Changes(benefits)])
        ).ToList();
        var done = (long)grid.Count * Context.Scenarios.Count;
        while (searches.FindAll(search => search.Changes is [{ IsClosed: false }, ..]) is [_, ..] open)
        {
            var pairs = open.SelectMany(search =>
                    new[] { search.Comparator, Context.Reference }.Select(scenario => new Evaluation(scenario)
                    {
                        Values = Held(search.Changes[0].Next),
                    })
                )
                .ToList();
            var totals = await Context
                .MeansAsync(runner, pairs, cancellation)
                .Select((outcome, index) => cases.Total(pairs[index], outcome))
                .ToListAsync(cancellation);
            foreach (var (index, search) in open.Index())
            {
                search
                    .Changes[0]
                    .Take(
                        Context.Measures.NetBenefit(
                            Context.Measures.Difference(totals[2 * index], totals[(2 * index) + 1]),
                            search.Threshold
                        )
                    );
            }

            done += pairs.Count;
        }

        runner.Expect(done * Context.Replicates);
        Dictionary<string, IReadOnlyDictionary<string, T>> Each<T>(Func<Search, T> figure) =>
            searches
                .GroupBy(search => search.Comparator)
                .ToDictionary(
                    comparator => comparator.Key,
                    IReadOnlyDictionary<string, T> (comparator) =>
                        comparator.ToDictionary(search => AnalysisContext.KeyOf(search.Threshold), figure)
                );

        return new BreakEvenResult(
            Context.Header(
                null,
                [.. inputs.Warnings([range.Name]), .. inputs.RangeWarnings([range]), .. Warnings(searches)]
            )
        )
        {
            Parameter = range.Name,
            Low = range.Low,
            High = range.High,
            BreakEven = Each(search => search.Changes.FirstOrDefault()?.Root ?? TieOnGrid(search, scanned)),
            Grid = grid,
            NetBenefit = Each<IReadOnlyList<double>>(search => search.Benefits),
        };
    }

    /// <summary>
    /// A value whose ICER is the threshold, although net benefit keeps its sign, as at an end of the range.
    /// </summary>
    private double? TieOnGrid(Search search, List<CaseResult> scanned) =>
        search.Benefits.TrueForAll(benefit => benefit == 0)
            ? null
            : grid.Where(
                    (_, index) =>
                        search.Benefits[index] == 0 && scanned[index].Comparison[search.Comparator].Icer is not null
                )
                .Cast<double?>()
                .FirstOrDefault();

    private ParameterValue[] Held(double value) => [new(range.Name, value)];

    private IEnumerable<RootBracket> Changes(List<double> benefits)
    {
        // A sample's net benefit moves in small jumps, so more digits would mean nothing.
        var tolerance = (IsExact ? 1e-11 : 1e-3) * (range.High - range.Low);
        var signed = Enumerable.Range(0, grid.Count).Where(index => benefits[index] != 0).ToList();
        return signed
            .Zip(signed.Skip(1))
            .Where(step => benefits[step.First] > 0 != benefits[step.Second] > 0)
            .Select(step => new RootBracket(
                grid[step.First],
                benefits[step.First],
                grid[step.Second],
                benefits[step.Second],
                tolerance,
                isWhole
            ));
    }

    private IEnumerable<string> Warnings(List<Search> searches)
    {
        foreach (
            var comparator in searches
                .Where(search => search.Changes.Count > 1)
                .Select(search => search.Comparator)
                .Distinct()
        )
        {
            yield return $"The net benefit of {comparator} changes sign more than once in this range, "
                + "and the lowest such value is given. Narrow the range to find another.";
        }

        if (isWhole)
        {
            yield return $"{range.Name} takes only whole numbers, so the value given is the first at which the "
                + "decision has changed.";
        }

        if (!IsExact)
        {
            yield return "With individuals, the break-even value has sampling noise. "
                + AnalysisWarnings.NoiseAdvice(Context);
        }
    }

    private sealed record Search(string Comparator, double Threshold, List<double> Benefits, List<RootBracket> Changes);
}
