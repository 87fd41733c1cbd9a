namespace PdSim.Modeling.Expressions;

/// <summary>Works out an expression that needs no person: a parameter, a setting or an outcome.</summary>
internal static class Calculator
{
    /// <param name="leaf">Gives the value of a name or a difference.</param>
    /// <param name="overZero">What a division by zero gives, in place of an infinity.</param>
    public static double Evaluate(Expression expression, Func<Expression, double> leaf, double? overZero = null)
    {
        if (expression is not OperationCall call)
        {
            return expression is Literal literal ? literal.Value : leaf(expression);
        }

        if (DeepStack.IsLow)
        {
            return DeepStack.Continue((expression, leaf, overZero), static with =>
                Evaluate(with.expression, with.leaf, with.overZero)
            );
        }

        var first = Evaluate(call.Operands[0], leaf, overZero);
        if (call.Operation == Operation.If)
        {
            return double.IsNaN(first) ? first : Evaluate(call.Operands[first != 0 ? 1 : 2], leaf, overZero);
        }

        var second = call.Operands.Length > 1 ? Evaluate(call.Operands[1], leaf, overZero) : 0;
        return call.Operation == Operation.Divide && second == 0 && overZero is { } instead
            ? instead
            : Arithmetic.Apply(call.Operation, first, second);
    }
}
