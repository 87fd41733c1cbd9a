using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace PdSim.Numerics.Optimisation;

/// <summary>Where a search came to rest, in the unit cube.</summary>
internal sealed record Minimum(double[] Point, double Squares, bool Converged);

/// <summary>Minimises a sum of squares within the unit cube, by the library's Levenberg-Marquardt method.</summary>
/// <remarks>
/// The optimiser cannot await, and a study may not block a thread. So a search stops at the first point that is not yet
/// known, and is replayed once it is. Replaying costs little beside solving a model, and lets every start's next points
/// go in one batch.
/// </remarks>
/// <param name="solve">
/// Gives the errors at each point; null where there are none, as where the model is invalid.
/// </param>
/// <param name="step">The step of a finite difference.</param>
internal sealed class LeastSquares(Func<List<double[]>, Task<List<double[]?>>> solve, int errors, double step)
{
    private const int MostSteps = 100;
    private const double Hopeless = 1e100;

    private readonly Dictionary<string, double[]?> known = [];

    /// <summary>A minimum for each start at which there are errors.</summary>
    public async Task<List<Minimum>> SearchAsync(List<double[]> starts)
    {
        await LearnAsync(starts);
        var searches = starts
            .FindAll(start => ErrorsAt(start) is not null)
            .ConvertAll<Func<Minimum>>(start => () => Descend(start));
        return await ReplayAsync(searches);
    }

    /// <summary>Infinite where there are no errors.</summary>
    public async Task<double> SquaresAsync(double[] point) =>
        (await ReplayAsync<double>([() => ErrorsAt(point)?.Sum(error => error * error) ?? double.PositiveInfinity]))[0];

    /// <summary>A row for each error, and a column for each dimension.</summary>
    public async Task<Matrix<double>> SlopesAsync(double[] point) =>
        (await ReplayAsync<Matrix<double>>([() => SlopesAt(point)]))[0];

    private static string KeyOf(double[] point) =>
        Convert.ToBase64String(System.Runtime.InteropServices.MemoryMarshal.AsBytes(point.AsSpan()));

    private async Task<List<T>> ReplayAsync<T>(List<Func<T>> works)
    {
        var finished = new SortedDictionary<int, T>();
        while (finished.Count < works.Count)
        {
            var wanted = new List<double[]>();
            foreach (var index in Enumerable.Range(0, works.Count).Where(index => !finished.ContainsKey(index)))
            {
                try
                {
                    finished[index] = works[index]();
                }
                catch (UnknownPointsException stop)
                {
                    wanted.AddRange(stop.Points);
                }
            }

            await LearnAsync(wanted);
        }

        return [.. finished.Values];
    }

    private async Task LearnAsync(List<double[]> points)
    {
        List<double[]> unknown = [.. points.DistinctBy(KeyOf).Where(point => !known.ContainsKey(KeyOf(point)))];
        foreach (var (point, found) in unknown.Zip(await solve(unknown)))
        {
            known[KeyOf(point)] = found;
        }
    }

    private Minimum Descend(double[] start)
    {
        var vectors = Vector<double>.Build;
        var zeros = Vector<double>.Build.Dense(errors);
        var best = new Minimum(start, double.PositiveInfinity, Converged: false);
        Vector<double> Try(double[] point)
        {
            // The library reports the last point that it tried, which may not be the best.
            var found = ErrorsAt(point);
            best =
                found?.Sum(error => error * error) is { } squares && squares < best.Squares
                    ? best with
                    {
                        Point = point,
                        Squares = squares,
                    }
                    : best;
            return found is null ? vectors.Dense(errors, Hopeless) : vectors.DenseOfArray(found);
        }

        var objective = ObjectiveFunction.NonlinearModel(
            (point, _) => Try([.. point]),
            (point, _) => SlopesAt([.. point]),
            zeros,
            zeros
        );
        var minimiser = new LevenbergMarquardtMinimizer(
            gradientTolerance: 1e-14,
            stepTolerance: step / 10,
            functionTolerance: 1e-22,
            maximumIterations: MostSteps
        );
        var result = minimiser.FindMinimum(
            objective,
            vectors.DenseOfArray(start),
            vectors.Dense(start.Length, 0),
            vectors.Dense(start.Length, 1)
        );
        return best with
        {
            Converged = result.ReasonForExit is not (ExitCondition.ExceedIterations or ExitCondition.InvalidValues),
        };
    }

    private double[]? ErrorsAt(double[] point) =>
        !point.All(double.IsFinite) ? null
        : known.TryGetValue(KeyOf(point), out var found) ? found
        : throw new UnknownPointsException([point]);

    /// <summary>By a step towards the middle, or away from it if there are no errors there.</summary>
    private Matrix<double> SlopesAt(double[] point)
    {
        double[] Beside(int dimension, int side) =>
            [
                .. point.Select(
                    (share, index) =>
                        index == dimension ? Math.Clamp(share + (side * (share < 0.5 ? step : -step)), 0, 1) : share
                ),
            ];

        List<double[]> inward = [.. point.Select((_, dimension) => Beside(dimension, 1))];
        if (inward.Exists(near => !known.ContainsKey(KeyOf(near))))
        {
            throw new UnknownPointsException(inward);
        }

        var here = ErrorsAt(point);
        return Matrix<double>.Build.DenseOfColumnArrays(
            inward.Select(
                (near, dimension) =>
                {
                    near = ErrorsAt(near) is null ? Beside(dimension, -1) : near;
                    var distance = near[dimension] - point[dimension];
                    return here is not null && distance != 0 && ErrorsAt(near) is { } there
                        ? [.. there.Zip(here, (after, before) => (after - before) / distance)]
                        : new double[errors];
                }
            )
        );
    }

    private sealed class UnknownPointsException(List<double[]> points) : Exception
    {
        public List<double[]> Points => points;
    }
}
