namespace PdSim.Grains.Abstractions.Work;

/// <summary>Speaks for the silo that its key names.</summary>
[Alias("member")]
internal interface IMemberGrain : IGrainWithStringKey
{
    [Alias("describe")]
    Task<Member> DescribeAsync();
}

[GenerateSerializer]
[Immutable]
[Alias("member-profile")]
internal sealed record Member(SiloAddress Silo, string Fingerprint, int Threads);
