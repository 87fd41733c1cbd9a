using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;

namespace PdSim.Modeling.Scenarios;

/// <summary>
/// Finds what a scenario's results can depend on. It passes over what a switch turns off: a product with a certain 0,
/// and the branch of an <c>if</c> that is never taken.
/// </summary>
internal sealed class LiveInputs(ResolvedScenario resolved)
{
    private readonly ParameterValues values = new(resolved);

    public HashSet<Definition> All()
    {
        var live = new HashSet<Definition>();
        var pending = new Stack<(Expression Part, Definition? Within)>(
            from use in ExpressionUses.In(resolved.Model)
            where use.Within is null
            from expression in use.Expressions.OfType<Expression>()
            select (expression, (Definition?)null)
        );
        while (pending.TryPop(out var next))
        {
            if (next.Part is Name name && resolved.Find(name.Word, next.Within) is { } found && live.Add(found))
            {
                Expression[] parts = found is { Distribution: null, Expression: { } own } ? [own] : found.Leaves;
                Array.ForEach(parts, part => pending.Push((part, found)));
            }

            Array.ForEach(OperandsThatCount(next.Part, next.Within), part => pending.Push((part, next.Within)));
        }

        return live;
    }

    private Expression[] OperandsThatCount(Expression part, Definition? within) =>
        (part as OperationCall)?.Operation switch
        {
            Operation.Multiply when Array.Exists(part.Operands, operand => Certain(operand, within) == 0) => [],
            Operation.If when Certain(part.Operands[0], within) is var condition && !double.IsNaN(condition) =>
            [
                part.Operands[condition != 0 ? 1 : 2],
            ],
            _ => part.Operands,
        };

    /// <summary>NaN unless it is the same for everyone and in every draw.</summary>
    private double Certain(Expression expression, Definition? within)
    {
        double? ValueOf(Expression leaf) =>
            leaf is Name name
            && resolved.Find(name.Word, within) is { Distribution: null } found
            && values.Of(found) is { } value
            && !resolved.Needs([leaf]).Any(needed => needed.Distribution is not null)
                ? value
                : null;

        return expression.Parts().All(part => part is Literal or OperationCall || ValueOf(part) is not null)
            ? Calculator.Evaluate(expression, leaf => ValueOf(leaf)!.Value)
            : double.NaN;
    }
}
