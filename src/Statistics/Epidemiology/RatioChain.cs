using PdSim.Numerics.Sampling;

namespace PdSim.Statistics.Epidemiology;

/// <summary>
/// Samples the exact ratio model: the coefficients a direction at a time, then each row's own incidence.
/// </summary>
internal sealed class RatioChain(RatioPosterior posterior, Random random) : IChain
{
    private const int WarmUpDraws = 1000;

    private readonly RowAtMode[] rows = posterior.Rows;
    private readonly double[] coordinates = new double[posterior.Directions.Length];
    private readonly double[] shifts = new double[posterior.Rows.Length];
    private readonly double[] deviations = new double[posterior.Rows.Length];

    public void WarmUp(CancellationToken cancellation)
    {
        // Start up to four standard deviations from the mode in each direction, short of a prevalence of 1.
        for (var direction = 0; direction < coordinates.Length; direction++)
        {
            var start = (8 * random.NextDouble()) - 4;
            while (start != 0 && !double.IsFinite(LogDensity(direction, start)))
            {
                start /= 2;
            }

            MoveTo(direction, start);
        }

        for (var draw = 0; draw < WarmUpDraws; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            Draw();
        }
    }

    public double[] Draw()
    {
        var logDensity = LogDensity(0, coordinates[0]);
        double[] coefficients = [.. posterior.Mode];
        for (var direction = 0; direction < coordinates.Length; direction++)
        {
            (var at, logDensity) = LineMoves.Metropolis(random, coordinates[direction], logDensity, to =>
                LogDensity(direction, to)
            );
            MoveTo(direction, at);
            for (var index = 0; index < coefficients.Length; index++)
            {
                coefficients[index] += at * posterior.Directions[direction].Coefficients[index];
            }
        }

        var row = 0;
        Func<double, double> rowLogDensity = deviation => rows[row].LogLikelihood(shifts[row], deviation);
        for (; row < rows.Length; row++)
        {
            deviations[row] = LineMoves
                .Metropolis(random, deviations[row], rowLogDensity(deviations[row]), rowLogDensity)
                .At;
        }

        return coefficients;
    }

    private double LogDensity(int direction, double at)
    {
        var change = at - coordinates[direction];
        var effects = posterior.Directions[direction].Rows;
        var total = 0.0;
        for (var row = 0; row < rows.Length; row++)
        {
            total += rows[row].LogLikelihood(shifts[row] + (change * effects[row]), deviations[row]);
        }

        return total;
    }

    private void MoveTo(int direction, double at)
    {
        for (var row = 0; row < rows.Length; row++)
        {
            shifts[row] += (at - coordinates[direction]) * posterior.Directions[direction].Rows[row];
        }

        coordinates[direction] = at;
    }
}
