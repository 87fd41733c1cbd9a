namespace PdSim.Engine.People.Vectors;

internal enum StepKind
{
    /// <summary>A node that is the same for everyone in the block.</summary>
    Shared,

    /// <summary>One of the people's own columns, as the program begins.</summary>
    Column,

    /// <summary>The mask of the lanes that hold someone.</summary>
    InUse,

    /// <summary>A method of <see cref="LaneOperations{T}"/>.</summary>
    Simple,

    /// <summary>Adds its operand to one of the program's sums.</summary>
    Sum,

    /// <summary>Gives one of the people's own columns its new value.</summary>
    Store,

    /// <summary>A node that <see cref="ColumnMath{T}"/> works out.</summary>
    Function,

    /// <summary>A node that is worked out person by person.</summary>
    OneByOne,
}

/// <summary>One operation on a vector of people.</summary>
/// <param name="Tag">A node, a column or a sum, as its kind needs.</param>
/// <param name="Operands">Earlier steps.</param>
internal sealed record VectorStep(StepKind Kind, int Tag, int[] Operands, string Method = "")
{
    public bool IsLeaf => Kind <= StepKind.InUse;

    /// <summary>Whether it needs a pass of its own, outside any fused loop.</summary>
    public bool StandsAlone => Kind >= StepKind.Function;
}
