using PdSim.Engine.Randomness;
using PdSim.Modeling;
using PdSim.Modeling.Distributions;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Analysis.Probabilistic;

/// <summary>A proposed trial at one of its sizes: what it costs, and the data that it would give.</summary>
internal sealed class TrialDesign
{
    private readonly Dictionary<Expression, (RandomCallQuantile Quantile, StreamKey Key)> calls = [];

    private TrialDesign(ProposedTrial trial, int size, ParameterValues own)
    {
        Trial = trial;
        Size = size;
        Cost = Amount(trial.Cost, "cost", own);
        PeopleAffected = Amount(trial.PeopleAffected, "people_affected", own);
        foreach (var (name, summary) in trial.Data)
        {
            foreach (var call in summary.Parts().OfType<RandomCall>())
            {
                // The size is no part of the key, so a trial's sizes have common random numbers.
                calls[call] = (new(call, name), StreamKey.OfCall($"trial {trial.Name} {name}", call.Place));
            }
        }
    }

    public ProposedTrial Trial { get; }

    public int Size { get; }

    public double? Cost { get; }

    public double? PeopleAffected { get; }

    private string Occasion => $"in the trial \"{Trial.Name}\", when size is {Size}";

    /// <summary>Every trial at each of its sizes.</summary>
    /// <exception cref="InputException">A trial is not valid at the model's own values.</exception>
    public static List<TrialDesign> All(Model model) =>
        model.Trials.Count == 0
            ? []
            : Diagnostics.Require(diagnostics =>
            {
                var own = ParameterValues.OwnOf(model);
                return model.Trials.SelectMany(trial => diagnostics.Try(() => Tried(trial, own)) ?? []).ToList();
            });

    /// <summary>Each summary that the trial gives if these are the true parameters.</summary>
    /// <param name="uniform">Gives the uniform number of a random call.</param>
    public double[] Simulate(ParameterValues values, Func<StreamKey, double> uniform)
    {
        double Evaluate(Expression expression) => Calculator.Evaluate(expression, Leaf);
        double Leaf(Expression leaf) =>
            calls.TryGetValue(leaf, out var call) ? call.Quantile.At(uniform(call.Key), Evaluate) : Named(leaf, values);
        double Summary(string name, Expression summary) =>
            Evaluate(summary) is var value && double.IsFinite(value)
                ? value
                : throw summary.Location.Error(
                    $"the summary \"{name}\" is not a finite number",
                    "If it divides by a count or takes its logarithm, give the counts themselves, or add 0.5 to them."
                );

        try
        {
            return [.. Trial.Data.Select(item => Summary(item.Key, item.Value))];
        }
        catch (InputException error)
        {
            throw new InputException([
                .. error.Problems.Select(problem => problem with { Details = [Occasion, .. problem.Details] }),
            ]);
        }
    }

    private static List<TrialDesign> Tried(ProposedTrial trial, ParameterValues own)
    {
        List<TrialDesign> designs = [.. trial.Sizes.Select(size => new TrialDesign(trial, size, own))];
        designs.ForEach(design => design.Simulate(own, _ => 0.5));
        return designs;
    }

    private double Named(Expression leaf, ParameterValues values) =>
        ProposedTrial.IsSize(leaf) ? Size : values.Evaluate(leaf);

    private double? Amount(Expression? expression, string key, ParameterValues own)
    {
        if (expression is null)
        {
            return null;
        }

        var amount = Calculator.Evaluate(expression, leaf => Named(leaf, own));
        return amount >= 0 && double.IsFinite(amount)
            ? amount
            : throw expression.Location.Error(
                $"{key} must be a number that is not negative, and it is {amount:G6}",
                Occasion
            );
    }
}
