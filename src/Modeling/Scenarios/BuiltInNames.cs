namespace PdSim.Modeling.Scenarios;

/// <summary>The names that every model has.</summary>
internal static class BuiltInNames
{
    public const string Cycle = "cycle";
    public const string CycleLength = "cycle_length";
    public const string Year = "year";
    public const string Age = "age";
    public const string Female = "female";
    public const string Male = "male";
    public const string Alive = "alive";
    public const string CyclesInState = "cycles_in_state";

    private static readonly string[] Words =
    [
        "and",
        "or",
        "not",
        "cycles_in",
        "sex",
        "rest",
        "start",
        "end",
        "exact",
        "simpson",
        "inherited",
    ];

    public static IReadOnlyDictionary<string, Dependencies> All { get; } =
        new Dictionary<string, Dependencies>
        {
            [Cycle] = Dependencies.Cycle,
            [CycleLength] = Dependencies.Formula,
            [Year] = Dependencies.Cycle,
            [Age] = Dependencies.Age,
            [Female] = Dependencies.Sex,
            [Male] = Dependencies.Sex,
            [Alive] = AxisBit(0),
            [CyclesInState] = CounterBit(0),
        };

    public static bool IsReserved(string name) => All.ContainsKey(name) || Words.Contains(name);

    // Traits and axes past the limits for listed states share the last bit. Such a model never asks which is which.
    public static Dependencies TraitBit(int trait) => (Dependencies)(1L << (16 + Math.Min(trait, Limits.Traits - 1)));

    public static Dependencies AxisBit(int axis) => (Dependencies)(1L << (32 + Math.Min(axis, Limits.Axes - 1)));

    public static Dependencies CounterBit(int axis) => (Dependencies)(1L << (40 + Math.Min(axis, Limits.Axes - 1)));

    /// <summary>The bit given, and all the later ones of its kind.</summary>
    public static Dependencies From(Dependencies bit, Dependencies kind) => kind & ~(bit - 1);
}
