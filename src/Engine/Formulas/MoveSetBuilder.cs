using PdSim.Documents;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Engine.Formulas;

/// <summary>The probabilities that one person faces in one step, as nodes. Many states may share one.</summary>
/// <param name="Stay">The probability of no move. It is a fault whenever any of the others is.</param>
/// <param name="CanStay">False if that is 0 in every draw.</param>
internal sealed record MoveSet(int[] Chances, int Stay, bool CanStay);

/// <summary>A move or a starting share that is open to someone, if its condition holds.</summary>
/// <param name="Open">The node of that condition.</param>
/// <param name="Chance">The node of its checked rate or probability; -1 for <c>rest</c>.</param>
internal sealed record MoveOption(string Name, SourceLocation Location, int Open, bool IsRate, int Chance);

/// <param name="Kept">The option behind each probability of the move set. The other options can never be taken.</param>
/// <param name="Hazard">The node of the step's rates, summed over the cycle.</param>
internal sealed record BuiltMoveSet(MoveSet MoveSet, int[] Kept, int Hazard);

/// <summary>
/// Turns the options of one step into probabilities: rates compete, and probabilities are taken as given.
/// </summary>
internal sealed class MoveSetBuilder(ExpressionGraph graph)
{
    private readonly Dictionary<string, BuiltMoveSet> built = [];

    /// <param name="shares">What the options are the shares of, such as <c>start</c>; null if they are moves.</param>
    public BuiltMoveSet Build(List<MoveOption> options, string? shares = null)
    {
        var key = string.Join(';', options.Select(option => $"{option.Name},{option.Open},{option.Chance}"));
        if (!built.TryGetValue(key, out var moveSet))
        {
            moveSet = Combine(options, shares);
            built[key] = moveSet;
        }

        return moveSet;
    }

    private BuiltMoveSet Combine(List<MoveOption> options, string? shares)
    {
        var given = options.ConvertAll(option =>
            option.Chance < 0 ? ExpressionGraph.Zero : graph.If(option.Open, option.Chance, ExpressionGraph.Zero)
        );
        var rates = Indices(option => option.IsRate);
        var probabilities = Indices(option => !option.IsRate);
        var rests = Indices(option => option.Chance < 0);
        var chances = given.ToArray();

        var twoInfinite = Rule(
            valueOf => rates.Where(rate => valueOf(given[rate]) > 1e300),
            (names, state) => $"{names} out of {state} have infinite rates",
            "Only one move in a step can be certain."
        );
        var total = rates
            .Skip(1)
            .Aggregate(rates.Count == 0 ? ExpressionGraph.Zero : given[rates[0]], (sum, rate) =>
                graph.Check(NodeKind.AddRates, twoInfinite, sum, given[rate])
            );
        var hazard =
            rates.Count == 0
                ? ExpressionGraph.Zero
                : graph.Apply(Operation.Multiply, total, graph.Leaf(NodeKind.CycleLength, Dependencies.Formula));
        var leaving = graph.Derive(NodeKind.Leaving, hazard);
        foreach (var rate in rates.Where(rate => given[rate] != ExpressionGraph.Zero))
        {
            chances[rate] =
                rates.Count == 1
                    ? leaving
                    : graph.Apply(Operation.Multiply, graph.Derive(NodeKind.RateShare, given[rate], total), leaving);
        }

        var remainder = graph.Check(
            NodeKind.Remainder,
            graph.AddRule(AboveOne),
            Sum(probabilities.Select(probability => given[probability]))
        );
        foreach (var rest in rests)
        {
            chances[rest] = graph.If(options[rest].Open, remainder, ExpressionGraph.Zero);
        }

        var stay = graph.Apply(
            Operation.Multiply,
            graph.Apply(Operation.Subtract, ExpressionGraph.One, leaving),
            graph.Apply(Operation.Subtract, remainder, Sum(rests.Select(rest => chances[rest])))
        );
        if (rests.Count > 1)
        {
            var rule = Rule(
                valueOf => OpenAmong(rests, valueOf),
                (names, _) => $"{names} both take the rest",
                "Only one may; give the other a probability."
            );
            stay = graph.Apply(
                Operation.Add,
                graph.Check(
                    NodeKind.Never,
                    rule,
                    graph.Apply(Operation.Greater, CountOpen(rests), ExpressionGraph.One)
                ),
                stay
            );
        }

        if (rates.Count > 0 && probabilities.Count > 0)
        {
            var rule = Rule(
                valueOf => OpenAmong(rates, valueOf).Take(1).Concat(OpenAmong(probabilities, valueOf).Take(1)),
                (names, state) => $"{names} are open together in {state}, one with a rate and one with a probability",
                "Give both as rates (to_rate converts), or both as probabilities, or put them in separate steps."
            );
            stay = graph.Apply(
                Operation.Add,
                graph.Check(
                    NodeKind.Never,
                    rule,
                    graph.Apply(Operation.And, CountOpen(rates), CountOpen(probabilities))
                ),
                stay
            );
        }

        int[] kept = [.. Enumerable.Range(0, options.Count).Where(option => chances[option] != ExpressionGraph.Zero)];
        var canStay =
            stay != ExpressionGraph.Zero && !rests.Exists(rest => graph.ValueOf(options[rest].Open) is not null);
        return new BuiltMoveSet(
            new MoveSet(Array.ConvertAll(kept, option => chances[option]), stay, canStay),
            kept,
            hazard
        );

        List<int> Indices(Func<MoveOption, bool> test) =>
            [.. Enumerable.Range(0, options.Count).Where(option => test(options[option]))];

        int CountOpen(List<int> among) =>
            Sum(among.Select(option => graph.Apply(Operation.NotEqual, options[option].Open, ExpressionGraph.Zero)));

        IEnumerable<int> OpenAmong(List<int> among, Func<int, double> valueOf) =>
            among.Where(option => (graph.ValueOf(options[option].Open) ?? valueOf(options[option].Open)) != 0);

        int Rule(
            Func<Func<int, double>, IEnumerable<int>> culprits,
            Func<string, string, string> message,
            string advice
        ) =>
            graph.AddRule(
                (_, valueOf, state) =>
                {
                    var found = culprits(node => graph.ValueOf(node) ?? valueOf(node))
                        .Order()
                        .Select(option => options[option])
                        .ToList();
                    return found
                        .Append(options[0])
                        .First()
                        .Location.Problem(message(PlainText.List(found.Select(option => option.Name)), state), advice);
                }
            );

        Problem AboveOne(double sum, Func<int, double> valueOf, string state)
        {
            var parts = probabilities
                .Select(option => (options[option].Name, Value: graph.ValueOf(given[option]) ?? valueOf(given[option])))
                .Where(part => part.Value > 0);
            return options[probabilities[0]]
                .Location.Problem(
                    $"the {(shares is null ? $"moves out of {state}" : $"shares under {shares}")} add up to "
                        + $"{FaultReport.Number(sum)}",
                    string.Join(" + ", parts.Take(20).Select(part => $"{part.Name} {FaultReport.Number(part.Value)}")),
                    shares is not null
                        ? "The shares of one choice may not exceed 1."
                        : "Probabilities in one step may not exceed 1. To let them compete, give rates."
                );
        }
    }

    private int Sum(IEnumerable<int> nodes) =>
        nodes.Aggregate(ExpressionGraph.Zero, (sum, node) => graph.Apply(Operation.Add, sum, node));
}
