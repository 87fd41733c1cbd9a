using System.Runtime.Intrinsics;
using PdSim.Engine.Formulas;

namespace PdSim.Engine.People.Vectors;

/// <summary>One width of vector, for code that is not generic in it.</summary>
internal abstract class VectorWidth
{
    public static VectorWidth Wide { get; } = new Of<WideLanes>();

    public static VectorWidth Usual { get; } = new Of<UsualLanes>();

    public static VectorWidth Best { get; } = Vector512.IsHardwareAccelerated ? Wide : Usual;

    public abstract FusedLoop Emit(IReadOnlyList<LoopLine> lines);

    /// <summary>Null if the node is not a function of whole columns.</summary>
    public abstract ColumnFunction? FunctionOf(in GraphNode node);

    private sealed class Of<T> : VectorWidth
        where T : struct, ILanes<T>
    {
        public override FusedLoop Emit(IReadOnlyList<LoopLine> lines) => LoopEmitter.Emit<T>(lines);

        public override ColumnFunction? FunctionOf(in GraphNode node) => ColumnMath<T>.Of(node);
    }
}
