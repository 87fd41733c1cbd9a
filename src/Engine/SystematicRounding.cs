using PdSim.Engine.Randomness;
using PdSim.Modeling;

namespace PdSim.Engine;

/// <summary>
/// Rounds groups to whole people along a running total, from a random offset, so that each is right on average and the
/// total is off by less than one.
/// </summary>
/// <param name="offset">Between 0 and 1.</param>
internal sealed class SystematicRounding(double scale, double offset)
{
    private double reached = offset;
    private long taken;

    public SystematicRounding(double scale, RandomSource random)
        : this(scale, random.Uniform(StreamKey.Rounding)) { }

    /// <summary>How many people are simulated for the next group, which has so many at the model's own size.</summary>
    public int Next(double people)
    {
        reached += people * scale;
        if (!(reached < Limits.People + 1))
        {
            throw new InputException(
                "this would simulate more than the limit of 2 billion people; "
                    + "use a smaller --scale or --people, or --method exact if the model has it"
            );
        }

        var size = (int)((long)reached - taken);
        taken += size;
        return size;
    }
}
