using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>Finds the few items whose conditions could hold in a state, so that a model with many states is not quadratic.</summary>
internal sealed class ConditionIndex<T>
{
    private const int DeepestLook = 32;

    private readonly ResolvedScenario resolved;
    private readonly List<T> items;
    private readonly List<int> anywhere = [];
    private readonly Dictionary<AxisState, List<int>> byState = [];
    private readonly Dictionary<Definition, HashSet<AxisState>?> guards = [];

    /// <param name="conditionOf">Null for an item that always holds.</param>
    public ConditionIndex(ResolvedScenario resolved, IEnumerable<T> items, Func<T, Expression?> conditionOf)
    {
        this.resolved = resolved;
        this.items = [.. items];
        foreach (var (index, item) in this.items.Index())
        {
            if (conditionOf(item) is not { } condition || Guard(condition, null, 0) is not { } states)
            {
                anywhere.Add(index);
                continue;
            }

            foreach (var state in states)
            {
                (byState.GetValueOrDefault(state) ?? (byState[state] = [])).Add(index);
            }
        }
    }

    /// <summary>In their first order.</summary>
    public IEnumerable<T> For(PersonState state)
    {
        List<int> found = [.. anywhere];
        foreach (var member in state.Members(resolved.Model.States))
        {
            found.AddRange(byState.GetValueOrDefault(member) ?? []);
        }

        found.Sort();
        return found.Distinct().Select(index => items[index]);
    }

    /// <summary>States of which a person must be in one for the condition to hold; null if that cannot be told.</summary>
    private HashSet<AxisState>? Guard(Expression condition, Definition? within, int depth)
    {
        switch (condition)
        {
            case var _ when depth > DeepestLook:
                return null;
            case Name name when resolved.Find(name.Word, within) is { } definition:
                return definition.Kind == DefinitionKind.State ? [new(definition.Axis, definition.Index)]
                    : definition.Expression is null ? null
                    : guards.TryGetValue(definition, out var known) ? known
                    : guards[definition] = Guard(definition.Expression, definition, depth + 1);
            case OperationCall { Operation: Operation.And, Operands: [var left, var right] }:
                var first = Guard(left, within, depth + 1);
                var second = Guard(right, within, depth + 1);
                return first is null || second?.Count < first.Count ? second : first;
            case OperationCall { Operation: Operation.Or }:
                var either = new HashSet<AxisState>();
                for (Expression? rest = condition; rest is not null; )
                {
                    (var last, rest) = rest
                        is OperationCall { Operation: Operation.Or, Operands: [var others, var one] }
                        ? (one, others)
                        : (rest, null);
                    if (Guard(last, within, depth + 1) is not { } states)
                    {
                        return null;
                    }

                    either.UnionWith(states);
                }

                return either;
            default:
                return null;
        }
    }
}
