using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;

namespace PdSim.Modeling.Scenarios;

/// <summary>Puts the traits, attributes and starting states of people who enter in order of dependence.</summary>
internal static class EntryOrder
{
    /// <exception cref="InputException">They depend on each other in a circle.</exception>
    public static List<Variable> Of(ResolvedScenario resolved, Intake intake)
    {
        var model = resolved.Model;
        var order = new List<Variable>();
        var path = new List<Variable>();
        foreach (var variable in model.Variables)
        {
            Visit(variable);
        }
        return order;

        void Visit(Variable variable)
        {
            if (path.Contains(variable))
            {
                var circle = path[path.IndexOf(variable)..].Append(variable).Select(model.NameOf);
                throw MadeBy(model, intake, variable)
                    .First()
                    .Location.Error(
                        $"these are made from each other on entry, in a circle: {string.Join(" -> ", circle)}",
                        "Give one of them a starting value that does not need the others."
                    );
            }

            if (!order.Contains(variable))
            {
                path.Add(variable);
                foreach (var needed in VariablesRead(resolved, MadeBy(model, intake, variable)))
                {
                    Visit(needed);
                }
                path.RemoveAt(path.Count - 1);
                order.Add(variable);
            }
        }
    }

    /// <summary>The traits, attributes and axes that some expressions read, however indirectly.</summary>
    public static List<Variable> VariablesRead(ResolvedScenario resolved, IEnumerable<Expression> expressions)
    {
        var leaves = Definition.LeavesOf(expressions);
        var needed = resolved.Needs(leaves);
        var readsAlive = leaves
            .Concat(needed.SelectMany(definition => definition.Leaves))
            .Any(leaf => leaf is Name { Word: BuiltInNames.Alive });
        IEnumerable<Variable> Read(Definition definition) =>
            definition.Kind switch
            {
                DefinitionKind.Trait => [new(VariableKind.Trait, definition.Index)],
                DefinitionKind.Attribute => [new(VariableKind.Attribute, definition.Index)],
                DefinitionKind.State => [new(VariableKind.Axis, definition.Axis)],
                _ => definition
                    .Column?.Table.WordKeys.Where(key => key.Axis >= 0)
                    .Select(key => new Variable(VariableKind.Axis, key.Axis))
                    ?? [],
            };
        return
        [
            .. needed
                .SelectMany(Read)
                .Concat(readsAlive ? [new Variable(VariableKind.Axis, 0)] : [])
                .Distinct()
                .OrderBy(variable => (variable.Kind, variable.Index)),
        ];
    }

    /// <summary>What makes a variable for someone whose row of a sample does not give it.</summary>
    public static IEnumerable<Expression> WithoutSample(Model model, Intake intake, Variable variable)
    {
        IEnumerable<Expression?> expressions = variable.Kind switch
        {
            VariableKind.Trait => [model.Traits[variable.Index].Prevalence],
            VariableKind.Attribute => [model.Attributes[variable.Index].Start],
            _ => intake.Start.Where(share => share.State.Axis == variable.Index).Select(share => share.Share),
        };
        return expressions.OfType<Expression>();
    }

    private static IEnumerable<Expression> MadeBy(Model model, Intake intake, Variable variable) =>
        intake.Sample?.Gives(variable) == true ? [] : WithoutSample(model, intake, variable);
}
