using System.Collections.Concurrent;
using System.Reflection.Emit;

namespace PdSim.Engine.People.Vectors;

/// <summary>
/// Works out some steps for a tile of people. Its first four arguments are the areas, in their order.
/// </summary>
internal unsafe delegate void FusedLoop(double* people, double* scratch, double* shared, double* sums, int count);

/// <summary>One line of a fused loop.</summary>
/// <param name="Method">A method of <see cref="LaneOperations{T}"/>; null loads a value.</param>
/// <param name="Operands">Earlier lines.</param>
/// <param name="Place">Where its value comes from or goes to; null if only this loop needs it.</param>
internal sealed record LoopLine(string? Method, int[] Operands, Place? Place);

/// <summary>
/// Emits one loop for many simple steps, so that their values pass through registers and not through memory.
/// </summary>
internal static class LoopEmitter
{
    private const int MostLoopsKept = 4096;
    private const byte CountArgument = 4;

    // Scenarios and draws mostly need the very same loops, and compiling one takes milliseconds.
    private static readonly ConcurrentDictionary<string, Lazy<FusedLoop>> Loops = [];

    public static FusedLoop Emit<T>(IReadOnlyList<LoopLine> lines)
        where T : struct, ILanes<T>
    {
        if (Loops.Count > MostLoopsKept)
        {
            Loops.Clear();
        }

        var key = string.Join(
            ';',
            lines.Select(line => $"{line.Method}({string.Join(',', line.Operands)}){line.Place}")
        );
        return Loops.GetOrAdd(typeof(T).Name + key, _ => new(() => Compile<T>(lines))).Value;
    }

    private static FusedLoop Compile<T>(IReadOnlyList<LoopLine> lines)
        where T : struct, ILanes<T>
    {
        var method = new DynamicMethod(
            "FusedLoop",
            null,
            [typeof(double*), typeof(double*), typeof(double*), typeof(double*), typeof(int)],
            typeof(LoopEmitter).Module,
            skipVisibility: true
        )
        {
            InitLocals = false,
        };
        var il = method.GetILGenerator();
        var values = lines.Select(_ => il.DeclareLocal(typeof(T))).ToList();
        var top = il.DefineLabel();
        il.MarkLabel(top);
        foreach (var (line, value) in lines.Zip(values))
        {
            if (line is { Method: null, Place: { } from })
            {
                Address(from);
                Call(from.Area == Area.Shared ? nameof(LaneOperations<>.Broadcast) : nameof(LaneOperations<>.Load));
                il.Emit(OpCodes.Stloc, value);
                continue;
            }

            Array.ForEach(line.Operands, operand => il.Emit(OpCodes.Ldloc, values[operand]));
            Call(line.Method!);
            il.Emit(OpCodes.Stloc, value);
            if (line.Place is { } to)
            {
                Address(to);
                il.Emit(OpCodes.Ldloc, value);
                Call(to.Area == Area.Sums ? nameof(LaneOperations<>.AddTo) : nameof(LaneOperations<>.Store));
            }
        }

        Advance((byte)Area.People, nameof(LaneOperations<>.NextVector));
        Advance((byte)Area.Scratch, nameof(LaneOperations<>.NextVector));
        Advance((byte)Area.Sums, nameof(LaneOperations<>.NextStripes));
        Advance(CountArgument, nameof(LaneOperations<>.Remaining));
        il.Emit(OpCodes.Ldarg_S, CountArgument);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Bgt, top);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<FusedLoop>();

        void Call(string name) => il.Emit(OpCodes.Call, typeof(LaneOperations<T>).GetMethod(name)!);

        void Advance(byte argument, string by)
        {
            il.Emit(OpCodes.Ldarg_S, argument);
            Call(by);
            il.Emit(OpCodes.Starg_S, argument);
        }

        void Address(Place place)
        {
            var stride = place.Area switch
            {
                Area.People => PersonBlock.Stride,
                Area.Scratch => Tile.Stride,
                Area.Sums => Tile.Stripes,
                _ => 1,
            };
            il.Emit(OpCodes.Ldarg_S, (byte)place.Area);
            il.Emit(OpCodes.Ldc_I4, checked(place.Index * stride * sizeof(double)));
            il.Emit(OpCodes.Conv_I);
            il.Emit(OpCodes.Add);
        }
    }
}
