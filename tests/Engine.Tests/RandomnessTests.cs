using PdSim.Engine.Markov;
using PdSim.Engine.Randomness;
using PdSim.Modeling.Parts;
using PdSim.Numerics.Randomness;

namespace PdSim.Engine.Tests;

/// <summary>Pins the random stream, since any change to it changes users' published results.</summary>
/// <remarks>
/// Beyond Philox's own, the expected values come from a separate program that follows docs/methods.md.
/// </remarks>
public class RandomnessTests
{
    [Theory]
    [InlineData(
        0x0000000000000000UL,
        0x00000000U,
        0x00000000U,
        0x00000000U,
        0x00000000U,
        0xE169C58D6627E8D5UL,
        0x9B00DBD8BC57AC4CUL
    )]
    [InlineData(
        0xFFFFFFFFFFFFFFFFUL,
        0xFFFFFFFFU,
        0xFFFFFFFFU,
        0xFFFFFFFFU,
        0xFFFFFFFFU,
        0x41C83B0E408F276DUL,
        0x6D5451FDA20BC7C6UL
    )]
    [InlineData(
        0x299F31D0A4093822UL,
        0x243F6A88U,
        0x85A308D3U,
        0x13198A2EU,
        0x03707344U,
        0x94FDCCEBD16CFE09UL,
        0x24126EA15001E420UL
    )]
    public void Philox_gives_its_published_test_vectors(
        ulong key,
        uint c0,
        uint c1,
        uint c2,
        uint c3,
        ulong first,
        ulong second
    ) => Assert.Equal((first, second), Philox.Generate(key, c0, c1, c2, c3));

    [Fact]
    public void A_persons_number_depends_on_who_they_are_and_what_it_is_for()
    {
        var stream = new RandomStream(
            new RandomSource(7, 2, 3).KeyFor(StreamKey.OfTrait("smoking")),
            new EntryGroup(Sex.Male, 4, 65.5),
            9
        );

        Assert.Equal(
            [849720640121UL, 774322615845UL, 614695717202UL],
            new[] { 0, 77, 1_000_003 }.Select(stream.NumberOf)
        );
    }

    [Fact]
    public void Draws_and_rounding_have_numbers_of_their_own()
    {
        Assert.Equal(0.6201363477367655, new RandomSource(-5, 12, 0).Uniform(StreamKey.OfParameter("cost")));
        Assert.Equal(0.8606118282145733, new RandomSource(1, 0, 0).Uniform(StreamKey.Rounding));
        Assert.Equal(3078727666182840876UL, new RandomSource(1, 0, 0).KeyFor(StreamKey.OfAxis("health")));
    }

    [Fact]
    public void A_small_run_has_known_deaths()
    {
        var result = Sample.Run(
            new RunRequest(
                Sample.Bundle(
                    """
                    format: 1
                    time: {cycles: 3}
                    population: {baseline: {ages: 60, people: 1000}}
                    traits: {frail: 0.25}
                    states: {health: [well, dead]}
                    dead: [dead]
                    cycle: [{die: {from: well, to: dead, probability: 0.125 * 4 ^ frail}}]
                    """
                )
            )
            {
                Method = Method.Individuals,
            }
        );

        Assert.Equal([205, 158, 117], result.Scenarios["base"].ByCycle!["die"]);
    }
}
