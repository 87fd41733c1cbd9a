using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace PdSim.Modeling.Expressions;

/// <summary>Continues a recursion on a new thread, so that a very long expression cannot overflow the stack.</summary>
internal static class DeepStack
{
    private const int FreshStackBytes = 32 << 20;

    public static bool IsLow => !RuntimeHelpers.TryEnsureSufficientExecutionStack();

    public static TResult Continue<TArguments, TResult>(TArguments arguments, Func<TArguments, TResult> work)
    {
        TResult result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Work, FreshStackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;

        void Work()
        {
            try
            {
                result = work(arguments);
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }
        }
    }
}
