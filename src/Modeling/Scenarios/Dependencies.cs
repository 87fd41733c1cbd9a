namespace PdSim.Modeling.Scenarios;

/// <summary>
/// What a value depends on besides parameters. Each trait, axis and count of cycles has a bit of its own.
/// </summary>
[Flags]
internal enum Dependencies : long
{
    None = 0,

    /// <summary>
    /// A formula, a table or the cycle's length: nothing that varies, but more than a parameter may use.
    /// </summary>
    Formula = 1,
    Cycle = 2,
    Age = 4,
    Sex = 8,
    Attributes = 16,

    /// <summary><c>years_in</c>, which has a value only at the instant of an event.</summary>
    Instant = 32,
    Traits = 0xFFFFL << 16,
    States = 0xFFL << 32,
    Counters = 0xFFL << 40,
    Person = Age | Sex | Traits | States | Counters | Attributes | Instant,
}
