using PdSim.Analysis.Comparing;
using PdSim.Analysis.Framing;
using PdSim.Engine;
using PdSim.Modeling;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Checking;

/// <summary>
/// The tests that reviewers put to a model's outputs (TECH-VER). Each gives its first failure, or null.
/// </summary>
internal sealed class BlackBoxTests(Model model, MeasureSet measures)
{
    private const double Rounding = 1e-9;

    // With 20 replicates, chance alone passes 7 standard errors about once in a million comparisons.
    private const double StandardErrors = 7;
    private const double FewestEvents = 30;

    private Columns Columns => model.Columns;

    /// <summary>The living and the dead after a cycle.</summary>
    public double People(Outcome outcome, int cycle)
    {
        var figures = measures.InCycle(outcome, cycle);
        return figures[Columns.Alive] + Dead(figures).Sum();
    }

    /// <summary>
    /// Everyone who has entered is alive or dead, and each of the living is in one state of every axis.
    /// </summary>
    public string? Conservation(Outcome outcome, double baseline)
    {
        var entered = baseline;
        for (var cycle = 0; cycle <= outcome.Cycles; cycle++)
        {
            var figures = measures.InCycle(outcome, cycle);
            var alive = figures[Columns.Alive];
            var dead = Dead(figures).Sum();
            entered += figures[Columns.Entrants];
            if (Differ(alive + dead, entered))
            {
                return $"after cycle {cycle}, {alive + dead:G10} people are alive or dead, "
                    + $"and {entered:G10} have entered";
            }

            foreach (var (index, axis) in model.States.Axes.Index())
            {
                var inStates = axis.States.Select((_, state) => figures[Columns.HeadCount(new(index, state))]).Sum();
                if (Differ(inStates, index == 0 ? entered : alive))
                {
                    return $"after cycle {cycle}, the states of \"{axis.Name}\" hold {inStates:G10} people, "
                        + $"and should hold {(index == 0 ? entered : alive):G10}";
                }
            }
        }

        return null;
    }

    public string? HeadCounts(Outcome outcome)
    {
        var deadBefore = new double[model.States.Dead.Count];
        for (var cycle = 0; cycle <= outcome.Cycles; cycle++)
        {
            var figures = measures.InCycle(outcome, cycle);
            if (
                measures.HeadCounts.FirstOrDefault(measure =>
                    measure.Kind == MeasureKind.HeadCount && !(figures[measure.Column] >= 0)
                ) is
                { } negative
            )
            {
                return $"{negative.Name} is {figures[negative.Column]:G10} after cycle {cycle}";
            }

            double[] dead = [.. Dead(figures)];
            if (dead.Zip(deadBefore).Any(count => count.First < count.Second && Differ(count.First, count.Second)))
            {
                return $"the number in a dead state falls in cycle {cycle}";
            }

            deadBefore = dead;
        }

        return null;
    }

    /// <param name="atZero">The same scenario with both discount rates at 0.</param>
    public string? Discounting(Outcome usual, Outcome atZero)
    {
        var totals = measures.Total(usual);
        var zero = measures.Total(atZero);
        return measures
            .Undiscounted.Where(amount => Differ(totals[amount.Column], zero[measures.Known(amount.Name).Column]))
            .Select(amount =>
                $"{amount.Name} is {zero[measures.Known(amount.Name).Column]:G10} at a rate of 0, "
                + $"and {totals[amount.Column]:G10} undiscounted"
            )
            .FirstOrDefault();
    }

    /// <param name="twin">Another scenario, given the reference's overrides.</param>
    public string? Sameness(Outcome reference, Outcome twin)
    {
        var one = measures.Total(reference);
        var other = measures.Total(twin);
        return measures
            .All.Where(measure => !one[measure.Column].Equals(other[measure.Column]))
            .Select(measure =>
                $"{measure.Name} is {other[measure.Column]:G17} in the copy, "
                + $"and {one[measure.Column]:G17} in the reference"
            )
            .FirstOrDefault();
    }

    /// <param name="replicates">The totals of independent runs of individuals.</param>
    /// <param name="scale">Simulated people for each real one, in each run.</param>
    /// <param name="years">The horizon.</param>
    public string? Agreement(double[] exact, IReadOnlyList<double[]> replicates, double scale, double years)
    {
        var sampled = measures.Mean(replicates);
        var errors = ReplicateSet.StandardErrors(measures.All, replicates)!;
        var onePerson = 1 / (scale * replicates.Count);
        foreach (var measure in measures.All.Where(measure => measure.Kind != MeasureKind.Outcome))
        {
            // A sample says nothing of its own error where it may have missed a rare event altogether.
            var unseen = measure.Kind switch
            {
                MeasureKind.Cost or MeasureKind.Qaly => HasRareMove(exact, onePerson) ? double.PositiveInfinity : 0,
                MeasureKind.Time => FewestEvents * onePerson * Math.Max(years, 1),
                _ => FewestEvents * onePerson,
            };
            var truth = exact[measure.Column];
            var found = sampled[measure.Column];
            if (Differ(found, truth) && Math.Abs(found - truth) > (StandardErrors * errors[measure.Name]) + unseen)
            {
                return $"{measure.Name} is {found:G8} by individuals, with a standard error of "
                    + $"{errors[measure.Name]:G3}, and {truth:G8} exactly";
            }
        }

        return null;
    }

    /// <summary>Whether some move is possible, but too rare for a sample to price.</summary>
    public bool HasRareMove(double[] exact, double onePerson) =>
        model.Moves.Any(move => exact[Columns.OfMove(move.Index)] / onePerson is > 0 and < FewestEvents);

    private static bool Differ(double a, double b) =>
        !(Math.Abs(a - b) <= Rounding * Math.Max(Math.Abs(a), Math.Abs(b)));

    private IEnumerable<double> Dead(double[] figures) =>
        model.States.Dead.Order().Select(dead => figures[Columns.HeadCount(new(0, dead))]);
}
