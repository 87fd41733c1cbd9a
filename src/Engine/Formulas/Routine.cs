using System.Reflection.Emit;
using System.Runtime.CompilerServices;

namespace PdSim.Engine.Formulas;

/// <param name="values">The first of a frame's numbers.</param>
internal delegate void RoutineCode(ref double values, EvaluationFrame frame);

/// <summary>
/// Instructions that are compiled to machine code once they have been run often enough to repay it. The code calls
/// what a frame would, so the bits are the same.
/// </summary>
internal sealed class Routine(Instruction[] instructions)
{
    // Compiling an instruction takes about as long as running it this often.
    private const int RunsBeforeCompiling = 50_000;
    private const int MostCompiled = 200;

    private RoutineCode? code;
    private int runs;

    public Instruction[] Instructions => instructions;

    /// <summary>Counts a run. Threads may lose a count, which only delays the compiling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RoutineCode? CodeIfHot()
    {
        if (runs < RunsBeforeCompiling && ++runs >= RunsBeforeCompiling && IsWorthCompiling())
        {
            code = Compile();
        }

        return code;
    }

    private static void RunOther(Instruction[] instructions, int index, EvaluationFrame frame) =>
        frame.RunOther(instructions[index]);

    private bool IsWorthCompiling() =>
        instructions.Length <= MostCompiled && instructions.Count(next => next.IsArithmetic) > instructions.Length / 2;

    private RoutineCode Compile()
    {
        Type[] arguments = [typeof(Instruction[]), typeof(double).MakeByRefType(), typeof(EvaluationFrame)];
        var method = new DynamicMethod(nameof(Routine), null, arguments, typeof(Routine), skipVisibility: true);
        var il = method.GetILGenerator();
        foreach (var (index, next) in instructions.Index())
        {
            if (!next.IsArithmetic)
            {
                il.Emit(OpCodes.Ldarg_0);
                il.Emit(OpCodes.Ldc_I4, index);
                il.Emit(OpCodes.Ldarg_2);
                il.Emit(OpCodes.Call, ((Delegate)RunOther).Method);
                continue;
            }

            Address(next.Result);
            il.Emit(OpCodes.Ldc_I4, (int)next.Kind);
            il.Emit(OpCodes.Ldc_I4, (int)next.Operation);
            foreach (var operand in (int[])[next.A, next.B, next.C])
            {
                Address(operand);
                il.Emit(OpCodes.Ldind_R8);
            }

            il.Emit(OpCodes.Call, ((Delegate)GraphNode.Compute).Method);
            il.Emit(OpCodes.Stind_R8);
        }

        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<RoutineCode>(instructions);

        void Address(int place)
        {
            il.Emit(OpCodes.Ldarg_1);
            il.Emit(OpCodes.Ldc_I4, place * sizeof(double));
            il.Emit(OpCodes.Add);
        }
    }
}
