using PdSim.Engine.Randomness;

namespace PdSim.Engine;

/// <summary>Builds with the same fingerprint give the same bytes, so they may share a study.</summary>
internal static class Fingerprint
{
    public static string Current { get; } =
        $"{typeof(Fingerprint).Assembly.GetName().Version!.ToString(3)}-"
        + $"{RandomSource.StreamVersion}-{ProbeMathematics():x16}";

    // The C library supplies these functions, and its last bits differ between platforms.
    private static ulong ProbeMathematics()
    {
        var hash = 0UL;
        for (var i = 1; i <= 4096; i++)
        {
            var x = i / 371.0;
            foreach (
                var value in (ReadOnlySpan<double>)
                    [Math.Exp(x), Math.Exp(-x), Math.Log(x), Math.Pow(x, 1.37), Math.Pow(1.035, -x), Math.Cbrt(x)]
            )
            {
                hash = ulong.RotateLeft(hash ^ BitConverter.DoubleToUInt64Bits(value), 23) * 0x9E3779B97F4A7C15;
            }
        }

        return hash;
    }
}
