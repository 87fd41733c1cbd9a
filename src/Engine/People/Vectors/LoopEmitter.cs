using System.Collections.Concurrent;
using System.Reflection.Emit;

namespace PdSim.Engine.People.Vectors;

/// <summary>Works out some nodes for the first people of a block.</summary>
/// <param name="columns">The block's first column.</param>
/// <param name="uniform">The value of each node that is the same for all of them.</param>
internal unsafe delegate void FusedLoop(double* columns, double* uniform, int count);

/// <summary>One node in a fused loop.</summary>
/// <param name="Method">A method of <see cref="LaneOperations{T}"/>.</param>
/// <param name="Slot">The column that keeps its value for later; -1 if only this loop needs it.</param>
internal sealed record LoopNode(int Node, string Method, LoopOperand[] Operands, int Slot);

/// <param name="Slot">Its column; -1 if it is the same for everyone, or comes from earlier in the loop.</param>
internal readonly record struct LoopOperand(int Node, int Slot);

/// <summary>
/// Emits one loop for many simple nodes, so that their values pass through registers and not through memory.
/// </summary>
internal static class LoopEmitter
{
    private const int MostLoopsKept = 4096;

    // Scenarios and draws mostly need the very same loops, and compiling one takes milliseconds.
    private static readonly ConcurrentDictionary<string, Lazy<FusedLoop>> Loops = [];

    public static bool Has(string method) => typeof(LaneOperations<UsualLanes>).GetMethod(method) is not null;

    public static FusedLoop Emit<T>(IReadOnlyList<LoopNode> nodes)
        where T : struct, ILanes<T>
    {
        if (Loops.Count > MostLoopsKept)
        {
            Loops.Clear();
        }

        var key =
            typeof(T).Name
            + string.Concat(
                nodes.Select(node =>
                    $";{node.Node}>{node.Slot}={node.Method}{string.Concat(node.Operands.Select(operand => $",{operand.Node}<{operand.Slot}"))}"
                )
            );
        return Loops.GetOrAdd(key, _ => new(() => Compile<T>(nodes))).Value;
    }

    private static FusedLoop Compile<T>(IReadOnlyList<LoopNode> nodes)
        where T : struct, ILanes<T>
    {
        var method = new DynamicMethod(
            "FusedLoop",
            null,
            [typeof(double*), typeof(double*), typeof(int)],
            typeof(LoopEmitter).Module,
            skipVisibility: true
        )
        {
            InitLocals = false,
        };
        var il = method.GetILGenerator();
        var locals = new Dictionary<int, LocalBuilder>();
        var top = il.DefineLabel();
        il.MarkLabel(top);
        foreach (var node in nodes)
        {
            foreach (var operand in node.Operands.Where(operand => !locals.ContainsKey(operand.Node)))
            {
                var isUniform = operand.Slot < 0;
                Address(
                    isUniform ? OpCodes.Ldarg_1 : OpCodes.Ldarg_0,
                    isUniform ? operand.Node : operand.Slot * PersonBlock.Stride
                );
                Call(isUniform ? nameof(LaneOperations<>.Broadcast) : nameof(LaneOperations<>.Load));
                Keep(operand.Node);
            }

            Array.ForEach(node.Operands, operand => il.Emit(OpCodes.Ldloc, locals[operand.Node]));
            Call(node.Method);
            Keep(node.Node);
            if (node.Slot >= 0)
            {
                Address(OpCodes.Ldarg_0, node.Slot * PersonBlock.Stride);
                il.Emit(OpCodes.Ldloc, locals[node.Node]);
                Call(nameof(LaneOperations<>.Store));
            }
        }

        // columns += T.Count; while ((count -= T.Count) > 0)
        Address(OpCodes.Ldarg_0, T.Count);
        il.Emit(OpCodes.Starg_S, (byte)0);
        il.Emit(OpCodes.Ldarg_2);
        il.Emit(OpCodes.Ldc_I4, T.Count);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Starg_S, (byte)2);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Bgt, top);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<FusedLoop>();

        void Call(string name) => il.Emit(OpCodes.Call, typeof(LaneOperations<T>).GetMethod(name)!);

        void Keep(int node) => il.Emit(OpCodes.Stloc, locals[node] = il.DeclareLocal(typeof(T)));

        void Address(OpCode first, int offset)
        {
            il.Emit(first);
            il.Emit(OpCodes.Ldc_I4, checked(offset * sizeof(double)));
            il.Emit(OpCodes.Conv_I);
            il.Emit(OpCodes.Add);
        }
    }
}
