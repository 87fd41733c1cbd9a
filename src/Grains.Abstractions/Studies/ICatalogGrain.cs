namespace PdSim.Grains.Abstractions.Studies;

/// <summary>
/// Knows a cluster's studies: it lists them, bounds the unfinished ones, and keeps waking those. Its key is 0.
/// </summary>
[Alias("catalog")]
internal interface ICatalogGrain : IGrainWithIntegerKey
{
    /// <summary>Wakes the unfinished studies now, and sees that a reminder goes on doing so.</summary>
    [Alias("open")]
    Task OpenAsync();

    /// <summary>Gives a study a place among the unfinished, and its entry in the list.</summary>
    /// <exception cref="RefusalException">There is none.</exception>
    [Alias("admit")]
    Task AdmitAsync(string id, string entry);

    /// <summary>Frees a study's place, and takes an entry off the list if one is given.</summary>
    [Alias("release")]
    Task ReleaseAsync(string id, string? forget);

    /// <summary>Entries newest first, from after the given one. Each ends in a study's id.</summary>
    [Alias("list")]
    Task<string[]> ListAsync(string? after, int count);
}
