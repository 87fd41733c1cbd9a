using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;

namespace PdSim.Engine.Formulas;

/// <summary>Compiles the chances and amounts of a model with their bounds, in the same way for every engine.</summary>
internal static class RuleCompiler
{
    private const string ProbabilityAdvice =
        "A probability must lie between 0 and 1. To scale one by a ratio, convert it with to_rate and give a rate.";

    extension<TPerson>(GraphCompiler<TPerson> compiler)
    {
        /// <summary>A move's rate or probability as it is written; -1 for <c>rest</c>.</summary>
        public int Chance(Move move, TPerson person) =>
            move.Chance is null ? -1
            : move.IsRate
                ? compiler.CompileChecked(
                    move.Chance,
                    person,
                    NodeKind.NotNegative,
                    $"the rate of \"{move.Name}\"",
                    "A rate may not be negative."
                )
            : compiler.CompileChecked(
                move.Chance,
                person,
                NodeKind.Probability,
                $"the probability of \"{move.Name}\"",
                ProbabilityAdvice
            );

        /// <summary>
        /// The share of a cycle that a move leaves in the first state; -1 if it has no counting of its own.
        /// </summary>
        /// <param name="hazard">The node of its step's rates, summed over the cycle.</param>
        public int Weight(Move move, TPerson person, int hazard) =>
            move.Counting switch
            {
                null => -1,
                { Kind: CountingKind.Exact } => compiler.Graph.Derive(NodeKind.EventTime, hazard),
                var own => compiler.CompileChecked(
                    own.Weight!,
                    person,
                    NodeKind.Probability,
                    $"the counting of \"{move.Name}\"",
                    "It is a share of the cycle, so it must lie between 0 and 1."
                ),
            };

        /// <param name="what">What such a share is called, as in "starting share".</param>
        public MoveOption Option(StateShare share, TPerson person, string what)
        {
            var name = compiler.Resolved.Model.States.NameOf(share.State);
            var chance = share.Share is null
                ? -1
                : compiler.CompileChecked(
                    share.Share,
                    person,
                    NodeKind.Probability,
                    $"the {what} of \"{name}\"",
                    "A share must lie between 0 and 1."
                );
            return new MoveOption(name, share.Location, ExpressionGraph.One, false, chance);
        }

        public int Prevalence(Trait trait, TPerson person) =>
            compiler.CompileChecked(
                trait.Prevalence,
                person,
                NodeKind.Probability,
                $"the prevalence of \"{trait.Name}\"",
                "A prevalence must lie between 0 and 1."
            );

        public int Amount(Category category, Expression amount, TPerson person) =>
            compiler.CompileChecked(
                amount,
                person,
                NodeKind.Finite,
                $"an amount of {category.Measure}",
                "Look for a division by zero."
            );

        /// <summary>An amount where its condition holds, and else 0.</summary>
        public int Amount(Category category, ConditionalAmount term, TPerson person)
        {
            var holds = term.Condition is null ? ExpressionGraph.One : compiler.Compile(term.Condition, person);
            return holds == ExpressionGraph.Zero
                ? holds
                : compiler.Graph.If(holds, compiler.Amount(category, term.Amount, person), ExpressionGraph.Zero);
        }
    }
}
