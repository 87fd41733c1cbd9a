using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Checking;

/// <summary>What is valid under <c>events</c>, but seldom means what its author intended.</summary>
internal static class EventLint
{
    private const int MostScenarios = 20;

    /// <summary>Stands for what varies by person, so that shares such as q and 1 - q are seen to add up.</summary>
    private const double AnyShare = 0.37;

    public static IEnumerable<string> Of(Model model, IEnumerable<string> scenarios, double cycleLength)
    {
        var branching = model.Moves.Where(move => move is { After: not null, Shares.Count: > 0 }).ToList();
        var isLong = cycleLength > 1 + 1e-9;
        var views = scenarios
            .Take(isLong || branching.Count > 0 ? MostScenarios : 0)
            .Select(scenario => ResolvedScenario.Of(model, scenario, []))
            .ToList();
        foreach (var move in branching)
        {
            if (views.Select(view => Repetition(move, new(view))).FirstOrDefault(text => text is not null) is { } text)
            {
                yield return text;
            }
        }

        if (views.SelectMany(view => isLong ? HeldClocks(view) : []).FirstOrDefault() is ({ } held, var clock))
        {
            yield return $"{held.Location}: this reads {clock}, which under events keeps its value from the start "
                + $"of a cycle, and a cycle is {cycleLength:0.###} years long. Give time a cycle_length of 1 or "
                + "less, and more cycles.";
        }
    }

    /// <summary>The expressions that hold between changes and read <c>age</c> or <c>year</c>, with which.</summary>
    private static IEnumerable<(Expression? Held, string Clock)> HeldClocks(ResolvedScenario view) =>
        from expression in view.Model.HeldExpressions
        let leaves = Definition.LeavesOf([expression])
        from name in leaves.Concat(view.Needs(leaves).SelectMany(need => need.Leaves)).OfType<Name>()
        where name.Word is BuiltInNames.Age or BuiltInNames.Year
        select ((Expression?)expression, name.Word);

    /// <summary>Warns if an event takes no time and one of its branches leaves it due again.</summary>
    private static string? Repetition(Move move, ParameterValues values)
    {
        var states = values.Resolved.Model.States;
        var read = values.Resolved.Needs(Definition.LeavesOf([move.From]));
        var isGuarded = move.Set.Any(set =>
            read.Any(need => need.Kind == DefinitionKind.Attribute && need.Index == set.Attribute)
        );
        if (isGuarded || Evaluate(move.After!, values, _ => double.NaN) != 0)
        {
            return null;
        }

        var opening = $"{move.Location}: the event \"{move.Name}\" has after: 0, so it happens again at once to ";
        if (
            move.Shares.All(share => share.Share is not null)
            && move.Shares.Sum(share => Evaluate(share.Share!, values, _ => AnyShare)) < 1 - 1e-9
        )
        {
            return opening
                + "whoever its shares leave where they were, until nobody is left. Send them on with rest, as in "
                + $"to: {{{states.NameOf(move.Shares[0].State)}: ..., NEXT_STATE: rest}}.";
        }

        bool HoldsIn(AxisState state, double others) =>
            Evaluate(move.From, values, known =>
                known is { Kind: DefinitionKind.State } && known.Axis == state.Axis
                    ? (known.Index == state.Index ? 1 : 0)
                    : others
            ) != 0;

        bool IsDueAgain(AxisState state) =>
            !states.IsDead(state)
            && (
                !read.Any(need => need.Kind == DefinitionKind.State && need.Axis == state.Axis)
                || HoldsIn(state, 0)
                || HoldsIn(state, 1)
            );

        return move.Shares.FirstOrDefault(share => IsDueAgain(share.State)) is { } again
            ? opening
                + $"whoever it sends to \"{states.NameOf(again.State)}\", where its from still holds. Make every "
                + "share, and rest, lead to a state in which it does not."
            : null;
    }

    /// <param name="personal">Gives what is no parameter or formula; a built-in name has no definition.</param>
    private static double Evaluate(Expression expression, ParameterValues values, Func<Definition?, double> personal)
    {
        var found = new Dictionary<Definition, double>();

        double Within(Expression part, Definition? within) => Calculator.Evaluate(part, leaf => leaf is Name name
                && values.Resolved.Find(name.Word, within) is { } definition
                    ? Of(definition)
                : leaf is Name { Word: BuiltInNames.Alive } ? 1
                : personal(null));

        double Of(Definition definition) =>
            found.TryGetValue(definition, out var value) ? value
            : DeepStack.IsLow ? DeepStack.Continue(definition, Of)
            : found[definition] = values.Of(definition)
                ?? (definition.Expression is { } written ? Within(written, definition) : personal(definition));

        return Within(expression, null);
    }
}
