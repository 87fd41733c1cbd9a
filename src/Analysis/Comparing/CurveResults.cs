using PdSim.Analysis.Framing;
using PdSim.Engine;
using PdSim.Engine.Curves;
using PdSim.Modeling;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Comparing;

/// <summary>
/// Describes the survival curves of a run: those that the model reads, and a partition's as they were modelled.
/// </summary>
internal sealed class CurveResults(AnalysisContext context)
{
    private const int MostScenarios = 8;
    private const int Points = 120;
    private const int StepsForTheMean = 4000;
    private static readonly double[] LandmarkYears = [1, 2, 3, 5, 10, 15, 20, 30];

    private Model Model => context.Model;

    private Clock Clock => context.Bound.Clock;

    /// <summary>Null if the model reads no curve.</summary>
    public List<CurveResult>? Of(IEnumerable<(string Scenario, Outcome Outcome)> runs)
    {
        var shown = Model.Curves.Count == 0 ? [] : runs.Take(MostScenarios).ToList();
        var written = shown.SelectMany(run => Written(run.Scenario, run.Outcome)).GroupBy(curve => curve.Name);
        List<CurveResult> curves =
        [
            .. Model.Structure == Structure.Partition
                ? shown.SelectMany(run => Modelled(run.Scenario, run.Outcome))
                : [],
            .. written.SelectMany(same =>
                same.All(curve => curve.Survival.SequenceEqual(same.First().Survival))
                    ? [same.First() with { Scenario = null }]
                    : same.ToArray()
            ),
        ];
        return curves.Count == 0 ? null : curves;
    }

    private static CurveResult Describe(
        string name,
        string scenario,
        Func<double, double> cumulative,
        double horizon,
        int points
    )
    {
        double Survival(double years) => Math.Exp(-cumulative(years));
        double[] years = [.. Enumerable.Range(0, points + 1).Select(point => horizon * point / points)];
        return new CurveResult
        {
            Name = name,
            IsModelled = false,
            Scenario = scenario,
            Years = years,
            Survival = Array.ConvertAll(years, time => MeasureSet.Defined(Survival(time))),
            Hazard =
            [
                null,
                .. years.Zip(years.Skip(1), (from, to) =>
                    MeasureSet.Defined((cumulative(to) - cumulative(from)) / (to - from))
                ),
            ],
            Landmarks = LandmarkYears
                .Where(time => time <= horizon + 1e-9)
                .ToDictionary(time => $"{time}", time => MeasureSet.Defined(Survival(time))),
            Median = Median(Survival, years),

            // Times are spaced as squares, since most curves change fastest at the start.
            Mean = MeasureSet.Defined(
                Enumerable
                    .Range(0, StepsForTheMean)
                    .Select(step => (step + 0.5) / StepsForTheMean)
                    .Sum(root => Survival(horizon * root * root) * 2 * root)
                    * horizon
                    / StepsForTheMean
            ),
        };
    }

    private static double? Median(Func<double, double> survival, double[] years)
    {
        var reached = Array.FindIndex(years, time => survival(time) <= 0.5);
        if (reached <= 0)
        {
            return reached < 0 ? null : 0;
        }

        var (low, high) = (years[reached - 1], years[reached]);
        for (var step = 0; step < 40; step++)
        {
            var middle = (low + high) / 2;
            (low, high) = survival(middle) <= 0.5 ? (low, middle) : (middle, high);
        }

        return high;
    }

    private IEnumerable<CurveResult> Written(string scenario, Outcome outcome)
    {
        var bound = context.Solver.Bind(new Evaluation(scenario));
        var resolved = bound.Parameters.Resolved;
        var baseline = context.Measures.InCycle(outcome, 0);
        var ages = bound.Settings.BaselineAges;
        var reader = new CurveReader(
            bound.Parameters,
            Clock,
            Model.Population.Sexes[0],
            Math.Floor((ages.First + ages.Last) / 2),
            [.. Model.Attributes.Select((_, index) => baseline[Model.Columns.MeanOf(index)])]
        );
        var fromBirth = resolved.Needs(
            Definition.LeavesOf(
                Model.Moves.Where(move => move.Hazard?.Since == ClockOrigin.Birth).Select(move => move.Hazard!.Curve)
            )
        );
        var used = resolved.Needs(ModelRules.LeavesInUse(Model));
        return from curve in Model.Curves
            where curve.Expression is Curve && used.Contains(curve)
            let horizon = (Clock.Cycles * Clock.CycleLength) + (fromBirth.Contains(curve) ? ages.Last : 0)
            select Describe(curve.WrittenName, scenario, reader.CumulativeHazard(curve), horizon, Points) with
            {
                IsPersonal = (resolved.DependenciesOf(curve) & ~Dependencies.Formula) != 0,
            };
    }

    /// <summary>Each entry's capped survival is the share in the state that it leaves, or in an earlier one.</summary>
    private IEnumerable<CurveResult> Modelled(string scenario, Outcome outcome)
    {
        double[][] heads =
        [
            .. Enumerable.Range(0, Clock.Cycles + 1).Select(cycle => context.Measures.InCycle(outcome, cycle)),
        ];
        foreach (var move in Model.Moves)
        {
            var survival = Array.ConvertAll(heads, figures =>
                Enumerable.Range(0, move.Index + 1).Sum(state => figures[Model.Columns.HeadCount(new(0, state))])
                / heads[0][Model.Columns.Alive]
            );
            double Cumulative(double years)
            {
                var cycle = Math.Min((int)(years / Clock.CycleLength), Clock.Cycles - 1);
                return -Math.Log(
                    double.Lerp(survival[cycle], survival[cycle + 1], Math.Min((years / Clock.CycleLength) - cycle, 1))
                );
            }

            yield return Describe(
                move.Name,
                scenario,
                Cumulative,
                Clock.Cycles * Clock.CycleLength,
                Math.Min(Points, Clock.Cycles)
            ) with
            {
                IsModelled = true,
            };
        }
    }
}
