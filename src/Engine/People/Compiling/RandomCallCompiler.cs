using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using PdSim.Numerics.Distributions;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.People.Compiling;

/// <summary>Compiles a random call as the inverse of its distribution function.</summary>
internal sealed class RandomCallCompiler(PersonCompiler compiler, RandomCall call, PersonView person)
{
    // Past this, a count's distribution function can no longer tell one count from the next.
    private const double LargestMean = 1e9;

    public Term Quantile(Term uniform, Term isNeeded)
    {
        var ifNeeded = If(isNeeded, uniform, double.NaN);
        return call.Family switch
        {
            "normal" => Finite("mean") + (NotNegative("sd") * uniform.Apply(Operation.NormalQuantile)),
            "lognormal" => Exp(Finite("meanlog") + (NotNegative("sdlog") * uniform.Apply(Operation.NormalQuantile))),
            "gamma" => ifNeeded.Apply(Operation.GammaQuantile, Positive("shape"))
                * (call.Arguments.ContainsKey("rate") ? 1 / Positive("rate") : Positive("scale")),
            "beta" => Beta(ifNeeded),
            "uniform" => Finite("min") + (Gap("min", "max") * uniform),
            "triangular" => Triangular(uniform),
            "bernoulli" => uniform < Checked(Argument("p"), "p", NodeKind.Probability, "It must lie between 0 and 1."),
            _ => ifNeeded.Apply(Operation.PoissonQuantile, PoissonMean()),
        };
    }

    private Term Beta(Term uniform)
    {
        var quantile = new FunctionCall(
            given => Quantiles.Beta(given[1], given[2], given[0]),
            [uniform.Node, Positive("alpha").Node, Positive("beta").Node]
        );
        return compiler.Graph.Term(compiler.Graph.Add(quantile));
    }

    private Term Triangular(Term uniform)
    {
        var rising = Gap("min", "mode");
        var falling = Gap("mode", "max");
        var width = rising + falling;
        return If(
            uniform * width < rising,
            Finite("min") + (uniform * width * rising).Apply(Operation.Sqrt),
            Finite("max") - ((1 - uniform) * width * falling).Apply(Operation.Sqrt)
        );
    }

    private Term PoissonMean()
    {
        var mean = NotNegative("mean");
        var rule = compiler.Rule(NodeKind.Never, call, "mean", (_, _, _) =>
            call.Location.Problem(
                "the mean of poisson(...) is above the limit of a billion",
                "Use normal(...) for so large a count."
            )
        );
        return mean + compiler.Graph.Term(compiler.Graph.Check(NodeKind.Never, rule, (mean > LargestMean).Node));
    }

    private Term Argument(string name) => compiler.TermOf(call.Arguments[name], person);

    private Term Checked(Term value, string what, NodeKind kind, string advice) =>
        compiler.Graph.Term(compiler.Check(value.Node, call, kind, $"{what} in {call.Family}(...)", advice));

    private Term Finite(string name) => Checked(Argument(name), name, NodeKind.Finite, "It must be a number.");

    private Term NotNegative(string name) =>
        Checked(Finite(name), name, NodeKind.NotNegative, "It may not be negative.");

    private Term Positive(string name) => Checked(Argument(name), name, NodeKind.Positive, "It must be above 0.");

    private Term Gap(string low, string high) =>
        Checked(
            Finite(high) - Finite(low),
            $"{high} less {low}",
            NodeKind.NotNegative,
            $"{low} may not be above {high}."
        );
}
