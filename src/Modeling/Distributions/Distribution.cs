using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Distributions;

/// <summary>
/// A distribution as a model writes it, which may take its centre and spread from its parameter's value and range.
/// </summary>
/// <param name="Group">A Dirichlet member's label.</param>
internal sealed record Distribution(
    SourceLocation Location,
    string Text,
    DistributionFamily Family,
    IReadOnlyDictionary<string, Expression> Arguments,
    string? Group
)
{
    private const double SdsInRange = 3.92;

    /// <summary>Whether it is centred on its parameter's value.</summary>
    public bool NeedsValue { get; } = !Arguments.Keys.Any(name => name is not ("sd" or "cv" or "sdlog"));

    public bool NeedsRange => Arguments.Count == 0;

    /// <summary>Set for <c>draws(...)</c>, whose one argument is the column's mean.</summary>
    public DrawsColumn? Draws { get; init; }

    /// <summary>Set for a member of <c>covariances</c> that keeps its place there, but is held at its value.</summary>
    public bool IsHeld { get; init; }

    /// <summary>
    /// Gives the arguments their numbers. A Dirichlet member becomes its gamma, which the caller divides by the group's
    /// sum.
    /// </summary>
    /// <exception cref="InputException">No such distribution exists.</exception>
    public FittedDistribution Fit(string parameter, double value, ValueRange? range, Func<Expression, double> evaluate)
    {
        var fit = new Fitting(this, parameter, evaluate);
        if (NeedsValue)
        {
            fit.Require(double.IsFinite(value), "the value must be a number", value);
            return Family == DistributionFamily.Lognormal ? fit.ByMedian(value, range) : fit.ByMoments(value, range);
        }

        return Draws?.Fitted ?? fit.AsGiven();
    }

    private readonly struct Fitting(Distribution written, string parameter, Func<Expression, double> evaluate)
    {
        public FittedDistribution AsGiven()
        {
            var family = written.Family;
            switch (family)
            {
                case DistributionFamily.Gamma:
                    return new(family, Positive("shape"), Has("rate") ? 1 / Positive("rate") : Positive("scale"));
                case DistributionFamily.Lognormal:
                    return new(family, Number("meanlog"), NotNegative("sdlog"));
                case DistributionFamily.Normal:
                    return new(family, Number("mean"), NotNegative("sd"));
                case DistributionFamily.Dirichlet:
                    var count = NotNegative("count");
                    return count > 0 ? new(DistributionFamily.Gamma, count, 1) : FittedDistribution.Fixed(0);
            }

            var min = Has("min") ? Number("min") : 0;
            var max = Has("max") ? Number("max") : 1;
            Require(min <= max, "min must not be above max", min);
            if (family == DistributionFamily.Beta)
            {
                return new(family, Positive("alpha"), Positive("beta"), min, max);
            }

            var mode = family == DistributionFamily.Triangular ? Number("mode") : min;
            Require(mode >= min && mode <= max, "mode must lie between min and max", mode);
            return new(family, mode, 0, min, max);
        }

        public FittedDistribution ByMedian(double median, ValueRange? range)
        {
            var sdlog = Has("sdlog") ? NotNegative("sdlog") : Width(range!, logarithmic: true);
            if (sdlog == 0)
            {
                return FittedDistribution.Fixed(median);
            }

            Require(median > 0, "the value must be above 0", median);
            return new(DistributionFamily.Lognormal, Math.Log(median), sdlog);
        }

        public FittedDistribution ByMoments(double mean, ValueRange? range)
        {
            var sd =
                Has("sd") ? NotNegative("sd")
                : Has("cv") ? NotNegative("cv") * Math.Abs(mean)
                : Width(range!, logarithmic: false);
            var variance = sd * sd;
            if (variance == 0)
            {
                return FittedDistribution.Fixed(mean);
            }

            switch (written.Family)
            {
                case DistributionFamily.Gamma:
                    Require(mean > 0, "the value must be above 0", mean);
                    Require(
                        double.IsNormal(mean * mean / variance),
                        "the sd is out of all proportion to the value",
                        sd
                    );
                    return new(DistributionFamily.Gamma, mean * mean / variance, variance / mean);
                case DistributionFamily.Beta:
                    Require(mean is > 0 and < 1, "the value must lie between 0 and 1", mean);
                    var size = (mean * (1 - mean) / variance) - 1;
                    return size > 0 && double.IsFinite(size)
                        ? new(DistributionFamily.Beta, mean * size, (1 - mean) * size)
                        : throw Impossible(
                            $"with a mean of {mean:G6} the sd must be below {Math.Sqrt(mean * (1 - mean)):G6}",
                            sd
                        );
                default:
                    return new(DistributionFamily.Normal, mean, sd);
            }
        }

        public void Require(bool holds, string rule, double found)
        {
            if (!holds)
            {
                throw Impossible(rule, found);
            }
        }

        private InputException Impossible(string rule, double found) =>
            written.Location.Error($"\"{parameter}\" cannot follow {written.Text}: {rule}, and it is {found:G6}");

        private double Width(ValueRange range, bool logarithmic)
        {
            var low = evaluate(range.Low);
            var high = evaluate(range.High);
            Require(
                double.IsFinite(high - low) && low <= high,
                "the range's low end must not be above its high end",
                low
            );
            Require(!logarithmic || low > 0, "the range's low end must be above 0", low);
            return (logarithmic ? Math.Log(high / low) : high - low) / SdsInRange;
        }

        private bool Has(string name) => written.Arguments.ContainsKey(name);

        private double Number(string name)
        {
            var value = evaluate(written.Arguments[name]);
            return double.IsFinite(value) ? value : throw Impossible($"{name} must be a number", value);
        }

        private double Positive(string name)
        {
            var value = Number(name);
            return value > 0 ? value : throw Impossible($"{name} must be above 0", value);
        }

        private double NotNegative(string name)
        {
            var value = Number(name);
            return value >= 0 ? value : throw Impossible($"{name} must not be negative", value);
        }
    }
}
