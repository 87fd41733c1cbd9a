using PdSim.Modeling.Text;

namespace PdSim.Modeling.Expressions;

internal abstract class Expression(SourceLocation location)
{
    public SourceLocation Location => location;

    /// <summary>The whole expression as it was written; empty for a part of one.</summary>
    public string Text { get; set; } = "";

    public virtual Expression[] Operands => [];

    /// <summary>Itself and every part of it, in the order of writing.</summary>
    public IEnumerable<Expression> Parts()
    {
        var pending = new Stack<Expression>([this]);
        while (pending.TryPop(out var part))
        {
            yield return part;
            var operands = part.Operands;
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

    public override Expression[] Operands => operands;
}

/// <summary><c>cycles_in(AXIS)</c>, or <c>years_in(AXIS)</c>.</summary>
internal sealed class TimeInState(SourceLocation location, string axis, bool isInYears) : Expression(location)
{
    public string Axis => axis;

    public bool IsInYears => isInYears;

    public string Function => isInYears ? "years_in" : "cycles_in";
}

/// <summary>A number drawn for one person, such as <c>normal(mean=0, sd=3)</c>.</summary>
/// <param name="place">
/// How many random calls stand before it in its expression. With its owner, that keys its numbers.
/// </param>
internal sealed class RandomCall(
    SourceLocation location,
    string family,
    OrderedDictionary<string, Expression> arguments,
    int place
) : Expression(location)
{
    public string Family => family;

    public IReadOnlyDictionary<string, Expression> Arguments => arguments;

    public int Place => place;

    public override Expression[] Operands => [.. arguments.Values];
}

/// <summary><c>difference(M)</c>, in an outcome.</summary>
internal sealed class Difference(SourceLocation location, Expression operand) : Expression(location)
{
    public Expression Operand => operand;

    public override Expression[] Operands => [operand];
}
