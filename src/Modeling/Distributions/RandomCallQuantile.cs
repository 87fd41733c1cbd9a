using PdSim.Modeling.Expressions;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Distributions;

/// <summary>The inverse distribution function of a random call whose arguments are the same for everyone.</summary>
/// <param name="owner">The name of what holds the call, for errors.</param>
internal sealed class RandomCallQuantile(RandomCall call, string owner)
{
    private const double LargestCount = 1e9;

    private readonly Distribution? continuous = Enum.TryParse(call.Family, true, out DistributionFamily family)
        ? new Distribution(call.Location, $"{call.Family}(...)", family, call.Arguments, null)
        : null;

    /// <exception cref="InputException">No such distribution exists.</exception>
    public double At(double probability, Func<Expression, double> evaluate)
    {
        double Argument(string name, Func<double, bool> isValid, string rule)
        {
            var value = evaluate(call.Arguments[name]);
            return isValid(value)
                ? value
                : throw call.Location.Error(
                    $"\"{owner}\" cannot follow {call.Family}(...): {name} must be {rule}, and it is {value:G10}"
                );
        }

        double Chance() => Argument("p", value => value is >= 0 and <= 1, "from 0 to 1");
        double Mean() => Argument("mean", value => value is >= 0 and <= LargestCount, "from 0 to a billion");
        double Trials() => Math.Round(Argument("n", IsCount, "a whole number from 0 to a billion, as floor() gives"));
        return call.Family switch
        {
            "bernoulli" => Quantiles.Binomial(1, Chance(), probability),
            "binomial" => Quantiles.Binomial(Trials(), Chance(), probability),
            "poisson" => Quantiles.Poisson(Mean(), probability),
            _ => continuous!.Fit(owner, double.NaN, null, evaluate).Quantile(probability),
        };
    }

    // A share of a size, such as 0.7 * 90, is whole only to within rounding.
    private static bool IsCount(double value) =>
        value is >= 0 and <= LargestCount && Math.Abs(value - Math.Round(value)) <= 1e-12 * value;
}
