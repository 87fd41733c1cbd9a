using MathNet.Numerics.LinearAlgebra;
using PdSim.Numerics.Optimisation;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Survival;

/// <summary>
/// The log-likelihood of a family. A point holds the coefficients of the location, then the family's other parameters.
/// </summary>
/// <remarks>
/// Derivatives are central differences in the location and the other parameters. The chain rule then gives those of
/// the coefficients, so more terms need no more passes over the data.
/// </remarks>
/// <param name="define">Gives the distribution for the other parameters, and what they add to the location.</param>
internal sealed class CurveLikelihood(
    SurvivalSample sample,
    Func<double[], (TimeDistribution Distribution, double Offset)> define,
    CancellationToken cancellation
)
{
    // As a share of the distance over which one event's log-likelihood bends.
    private const double RelativeStep = 3e-4;

    private readonly DesignMatrix design = sample.Covariates.Matrix;
    private double[] steps = [];

    public Ascent Maximise(double[] start)
    {
        steps = [.. Enumerable.Repeat(RelativeStep / 10, start.Length - design.Columns + 1)];
        return NewtonAscent.Maximise(
            point => Evaluate(design.Times(point), [0, .. point[design.Columns..]], []),
            DerivativesAt,
            start,
            cancellation
        );
    }

    /// <param name="locations">For each pattern.</param>
    /// <param name="at">A shift of every location, then the other parameters.</param>
    /// <param name="byPattern">Takes each pattern's part of the sum, unless it is empty.</param>
    private double Evaluate(double[] locations, double[] at, double[] byPattern)
    {
        cancellation.ThrowIfCancellationRequested();
        var ((cumulative, logDensity), offset) = define(at[1..]);
        Array.Clear(byPattern);
        var total = 0.0;
        foreach (ref readonly var one in sample.Observations.AsSpan())
        {
            var location = locations[one.Pattern] + offset + at[0];
            var term = one.HasEvent
                ? logDensity(location, one.Time, one.LogTime)
                : -cumulative(location, one.Time, one.LogTime);
            if (one.Entry > 0)
            {
                term += cumulative(location, one.Entry, one.LogEntry);
            }

            total += one.Weight * term;
            if (byPattern.Length > 0)
            {
                byPattern[one.Pattern] += one.Weight * term;
            }
        }

        return total;
    }

    private Derivatives DerivativesAt(double[] point)
    {
        var locations = design.Times(point);
        double[] at = [0, .. point[design.Columns..]];
        var centre = new double[design.Rows];
        var up = new double[design.Rows];
        var down = new double[design.Rows];
        Evaluate(locations, at, centre);

        // For each pattern, the second difference along these axes at once. It leaves the two sides in up and down.
        double[] Bend(params int[] axes)
        {
            double[] Side(int sign) =>
                [.. at.Select((value, axis) => value + (axes.Contains(axis) ? sign * steps[axis] : 0))];
            Evaluate(locations, Side(1), up);
            Evaluate(locations, Side(-1), down);
            return Each(pattern => (2 * centre[pattern]) - up[pattern] - down[pattern]);
        }

        var gradient = Vector<double>.Build.Dense(point.Length);
        var information = Matrix<double>.Build.Dense(point.Length, point.Length);
        var bends = new double[at.Length][];
        for (var axis = 0; axis < at.Length; axis++)
        {
            bends[axis] = Bend(axis);
            var slopes = Each(pattern => (up[pattern] - down[pattern]) / (2 * steps[axis]));
            var place = design.Columns + axis - 1;
            if (axis == 0)
            {
                gradient.SetSubVector(0, design.Columns, Vector<double>.Build.Dense(design.TransposeTimes(slopes)));
                var block = design.Information(Each(pattern => bends[0][pattern] / (steps[0] * steps[0])));
                information.SetSubMatrix(0, 0, Matrix<double>.Build.DenseOfArray(block));
                continue;
            }

            gradient[place] = slopes.Sum();
            information[place, place] = bends[axis].Sum() / (steps[axis] * steps[axis]);
            for (var other = 0; other < axis; other++)
            {
                var both = Bend(axis, other);
                var mixed = Each(pattern =>
                    (both[pattern] - bends[axis][pattern] - bends[other][pattern]) / (2 * steps[axis] * steps[other])
                );
                if (other == 0)
                {
                    information.SetRow(
                        place,
                        0,
                        design.Columns,
                        Vector<double>.Build.Dense(design.TransposeTimes(mixed))
                    );
                }
                else
                {
                    information[place, design.Columns + other - 1] = mixed.Sum();
                }
            }
        }

        steps = [.. steps.Zip(bends, NextStep)];
        return new(gradient, information.LowerTriangle() + information.StrictlyLowerTriangle().Transpose());
    }

    private double NextStep(double step, double[] bend) =>
        Math.Clamp(RelativeStep * step / Math.Sqrt(Math.Abs(bend.Sum()) / sample.Events), 1e-8, 3e-3);

    private double[] Each(Func<int, double> ofPattern)
    {
        var values = new double[design.Rows];
        for (var pattern = 0; pattern < values.Length; pattern++)
        {
            values[pattern] = ofPattern(pattern);
        }

        return values;
    }
}
