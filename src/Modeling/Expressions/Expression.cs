namespace PdSim.Modeling;

internal abstract class Expression(Place place)
{
    public Place Place => place;

    /// <summary>The whole expression as it was written; empty for a part of one.</summary>
    public string Text { get; set; } = "";

    /// <summary>Itself and every part of it, in the order of writing.</summary>
    public IEnumerable<Expression> Parts()
    {
        var pending = new Stack<Expression>([this]);
        while (pending.TryPop(out var part))
        {
            yield return part;
            var operands = part switch { Applied applied => applied.Operands, Difference difference => [difference.Operand], _ => [] };
            for (var i = operands.Length - 1; i >= 0; i--)
            {
                pending.Push(operands[i]);
            }
        }
    }
}

internal sealed class Literal(Place place, double value) : Expression(place)
{
    public double Value => value;
}

internal sealed class Name(Place place, string word) : Expression(place)
{
    public string Word => word;
}

internal sealed class Applied(Place place, Operation operation, params Expression[] operands) : Expression(place)
{
    public Operation Operation => operation;

    public Expression[] Operands => operands;
}

/// <summary><c>cycles_in(AXIS)</c>.</summary>
internal sealed class CyclesIn(Place place, string axis) : Expression(place)
{
    public string Axis => axis;
}

/// <summary><c>difference(M)</c>, in an outcome.</summary>
internal sealed class Difference(Place place, Expression operand) : Expression(place)
{
    public Expression Operand => operand;
}
