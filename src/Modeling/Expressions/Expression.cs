using PdSim.Modeling.Text;

namespace PdSim.Modeling.Expressions;

internal abstract class Expression(SourceLocation location)
{
    public SourceLocation Location => location;

    /// <summary>The whole expression as it was written; empty for a part of one.</summary>
    public string Text { get; set; } = "";

    /// <summary>Itself and every part of it, in the order of writing.</summary>
    public IEnumerable<Expression> Parts()
    {
        var pending = new Stack<Expression>([this]);
        while (pending.TryPop(out var part))
        {
            yield return part;
            var operands = part switch
            {
                OperationCall call => call.Operands,
                Difference difference => [difference.Operand],
                _ => [],
            };
            for (var i = operands.Length - 1; i >= 0; i--)
            {
                pending.Push(operands[i]);
            }
        }
    }
}

internal sealed class Literal(SourceLocation location, double value) : Expression(location)
{
    public double Value => value;
}

internal sealed class Name(SourceLocation location, string word) : Expression(location)
{
    public string Word => word;
}

internal sealed class OperationCall(SourceLocation location, Operation operation, params Expression[] operands)
    : Expression(location)
{
    public Operation Operation => operation;

    public Expression[] Operands => operands;
}

/// <summary><c>cycles_in(AXIS)</c>.</summary>
internal sealed class CyclesIn(SourceLocation location, string axis) : Expression(location)
{
    public string Axis => axis;
}

/// <summary><c>difference(M)</c>, in an outcome.</summary>
internal sealed class Difference(SourceLocation location, Expression operand) : Expression(location)
{
    public Expression Operand => operand;
}
