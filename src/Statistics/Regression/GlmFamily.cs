namespace PdSim.Statistics.Regression;

/// <summary>Counts of events, each out of some exposure, and how they depend on a linear predictor.</summary>
internal abstract class GlmFamily(double[] events, double[] exposure)
{
    public double[] Events { get; } = events;

    public double[] Exposure { get; } = exposure;

    /// <summary>The intercept of the model with no terms.</summary>
    public abstract double Overall { get; }

    /// <summary>A row's log likelihood without its constant, its slope, and its curvature negated.</summary>
    public abstract (double LogLikelihood, double Score, double Weight) At(int row, double predictor);

    /// <summary>Whether the row's likelihood falls once its predictor is high enough.</summary>
    public abstract bool ResistsRise(int row);

    public bool ResistsFall(int row) => Events[row] > 0;
}

internal sealed class PoissonFamily(double[] events, double[] time) : GlmFamily(events, time)
{
    public override double Overall => Math.Log(Events.Sum() / Exposure.Sum());

    public override (double LogLikelihood, double Score, double Weight) At(int row, double predictor)
    {
        var expected = Exposure[row] * Math.Exp(predictor);
        return ((Events[row] * predictor) - expected, Events[row] - expected, expected);
    }

    public override bool ResistsRise(int row) => Exposure[row] > 0;
}

internal sealed class BinomialFamily(double[] events, double[] trials) : GlmFamily(events, trials)
{
    public override double Overall => Math.Log(Events.Sum() / (Exposure.Sum() - Events.Sum()));

    public override (double LogLikelihood, double Score, double Weight) At(int row, double predictor)
    {
        // Neither chance is found by subtracting from 1, which would round a small one to 0.
        var odds = Math.Exp(-Math.Abs(predictor));
        var larger = 1 / (1 + odds);
        var smaller = odds / (1 + odds);
        var (yes, no) = predictor >= 0 ? (larger, smaller) : (smaller, larger);
        var others = Exposure[row] - Events[row];
        var logLikelihood =
            (Exposure[row] * Math.Log(larger)) - ((predictor >= 0 ? others : Events[row]) * Math.Abs(predictor));
        return (logLikelihood, (Events[row] * no) - (others * yes), Exposure[row] * yes * no);
    }

    public override bool ResistsRise(int row) => Exposure[row] > Events[row];
}
