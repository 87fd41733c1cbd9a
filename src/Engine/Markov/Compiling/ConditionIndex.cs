using PdSim.Engine.Formulas;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>
/// Finds the few items whose conditions could hold in a state, so that a model with many states is not quadratic.
/// </summary>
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
                byState.TryAdd(state, []);
                byState[state].Add(index);
            }
        }
    }

    /// <summary>The items that may hold in this state, in their original order.</summary>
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

    /// <summary>
    /// The states outside which the condition is false; null if there is no such set, or it cannot be found.
    /// </summary>
    private HashSet<AxisState>? Guard(Expression condition, Definition? within, int depth)
    {
        switch (condition)
        {
            case var _ when depth > DeepestLook:
                return null;
            case Name name when resolved.Find(name.Word, within) is { } definition:
                return Guard(definition, depth);
            case OperationCall { Operation: Operation.And, Operands: [var left, var right] }:
                var first = Guard(left, within, depth + 1);
                var second = Guard(right, within, depth + 1);
                return first is null || second?.Count < first.Count ? second : first;
            case OperationCall { Operation: Operation.Or }:
                var either = new HashSet<AxisState>();
                foreach (var alternative in Alternatives(condition))
                {
                    if (Guard(alternative, within, depth + 1) is not { } states)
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

    private HashSet<AxisState>? Guard(Definition definition, int depth)
    {
        if (definition.Kind == DefinitionKind.State)
        {
            return [new(definition.Axis, definition.Index)];
        }

        if (definition.Expression is not null && !guards.ContainsKey(definition))
        {
            guards[definition] = Guard(definition.Expression, definition, depth + 1);
        }

        return guards.GetValueOrDefault(definition);
    }

    /// <summary>
    /// The operands of <c>a or b or c</c>, last first. A loop, so that a long list does not count as deep.
    /// </summary>
    private static IEnumerable<Expression> Alternatives(Expression condition)
    {
        while (condition is OperationCall { Operation: Operation.Or, Operands: [var others, var last] })
        {
            yield return last;
            condition = others;
        }

        yield return condition;
    }
}
