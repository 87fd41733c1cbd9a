using PdSim.Engine.Markov.Compiling;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Individuals;

/// <summary>
/// The method of individuals, stated plainly: each person draws one number for each trait, and one for each open step.
/// </summary>
/// <remarks>A person is one number: their path state times the number of profiles, plus their profile.</remarks>
internal sealed class ScalarKernel(CompiledModel compiled) : IKernel
{
    /// <summary>A person has each trait whose prevalence is above their number for it.</summary>
    public static int DrawProfile(
        CompiledModel compiled,
        Arrival arrival,
        RandomStream moment,
        ulong[] keys,
        int person
    )
    {
        var entry = compiled.EntryAt(arrival.Group.Cycle);
        var profile = 0;
        for (var trait = 0; trait < keys.Length; trait++)
        {
            var prevalence = arrival.Row.PrevalenceOf(entry, trait);
            if ((moment with { Key = keys[trait] }).NumberOf(person) < prevalence[profile % prevalence.Length])
            {
                profile |= 1 << entry.Schedule.BitOfTrait[trait];
            }
        }

        return profile;
    }

    /// <summary>
    /// The edge that a person takes in one step: the first whose threshold is above their number. Null if they stay.
    /// </summary>
    public static int? Choose(ThresholdRow row, int step, RandomStream stream, int person, int pathState, int profile)
    {
        var gate = row.Layout.Steps[step].Gates[pathState];
        if (row.Layout.ChanceNodeAt[gate.FirstExit] is not { } chanceNode)
        {
            return null;
        }

        var thresholds = row.Thresholds.AsSpan(gate.Offset + ((profile & gate.ProfileMask) * gate.Stride), gate.Stride);
        var number = stream.NumberOf(person);
        var move = 0;
        while (thresholds[move] <= number)
        {
            move++;
        }

        return move < chanceNode.MoveSet.Chances.Length ? chanceNode.FirstEdge + move : null;
    }

    public void Make(in PersonBatch batch, ulong[] keys, Memory<int>[] made)
    {
        var people = batch.Column<int>(0);
        for (var index = 0; index < made.Length; people = people[batch.Segments[index++].Slots..])
        {
            var segment = batch.Segments[index];
            for (var i = 0; i < segment.People; i++)
            {
                people[i] = DrawProfile(
                    compiled,
                    segment.Arrival,
                    new RandomStream(0, segment.Group, segment.Group.Cycle),
                    keys,
                    segment.FirstPerson + i
                );
                made[index].Span[people[i] % compiled.Kinds]++;
            }
        }
    }

    public void Pass(in PersonBatch batch, ThresholdRow row, int cycle, ulong[] keys, Span<int> counts)
    {
        var people = batch.Column<int>(0);
        foreach (var segment in batch.Segments)
        {
            var moment = new RandomStream(0, segment.Group, cycle);
            for (var i = 0; i < segment.People; i++)
            {
                var (pathState, profile) = Math.DivRem(people[i], compiled.Profiles);
                for (var step = 0; step < keys.Length; step++)
                {
                    if (
                        Choose(
                            row,
                            step,
                            moment with
                            {
                                Key = keys[step],
                            },
                            segment.FirstPerson + i,
                            pathState,
                            profile
                        ) is
                        { } edge
                    )
                    {
                        counts[(edge * compiled.Kinds) + (profile % compiled.Kinds)]++;
                        pathState = row.Layout.CycleGraph.Edges[edge].To;
                    }
                }

                people[i] = (row.Layout.Next[pathState] * compiled.Profiles) + profile;
            }

            people = people[segment.Slots..];
        }
    }
}
