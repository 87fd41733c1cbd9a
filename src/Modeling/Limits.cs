namespace PdSim.Modeling;

/// <summary>The limits of the model format. A model past one is refused before any work.</summary>
internal static class Limits
{
    public const int Traits = 16;
    public const int Axes = 8;

    /// <summary>Of each, where states are not listed: with attributes, a sample or events.</summary>
    public const int TraitsOrAxesOfPeople = 64;
    public const int Attributes = 256;
    public const int SampleRows = 2_000_000;
    public const int SampleBytes = 500 << 20;
    public const int EventsInACycle = 10_000;
    public const int States = 65_536;
    public const int Cycles = 5_000;
    public const int Scenarios = 10_000;
    public const long People = 2_000_000_000;
    public const int OldestAge = 150;
    public const int ModelFileBytes = 1 << 20;
    public const int TableBytes = 50 << 20;
    public const int TableKeys = 32;
    public const int ExtendsDepth = 16;
    public const int ExpressionDepth = 200;
    public const int CorrelatedParameters = 1_000;

    /// <summary>What one evaluation may hold in memory, apart from its people.</summary>
    public const long MemoryBytes = 2L << 30;

    public static InputException TooLarge(Model model, string reason) =>
        model.Location.Error($"this model needs more memory than the limit of {MemoryBytes >> 30} GB: {reason}");
}
