namespace PdSim.Engine;

/// <summary>The method of individuals, stated plainly: each person draws one number for each trait, and one for each open step.</summary>
/// <remarks>A person is one number: their course times the number of profiles, plus their profile.</remarks>
internal sealed class ScalarKernel(Plan plan) : IKernel
{
    /// <summary>A person has each trait whose prevalence is above their number for it.</summary>
    public static int DrawProfile(Plan plan, Arrival arrival, Lottery moment, ulong[] keys, int person)
    {
        var (entry, profile) = (plan.EntryAt(arrival.Group.Cycle), 0);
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

    /// <summary>The edge that a person takes in one step: the first whose threshold is above their number. Null if they stay.</summary>
    public static int? Choose(OddsRow row, int stage, Lottery lottery, int person, int course, int profile)
    {
        var gate = row.Route.Stages[stage].Gates[course];
        if (row.Route.ForkAt[gate.FirstExit] is not { } fork)
        {
            return null;
        }

        var thresholds = row.Thresholds.AsSpan(gate.Offset + ((profile & gate.ProfileMask) * gate.Stride), gate.Stride);
        var (number, move) = (lottery.NumberOf(person), 0);
        while (thresholds[move] <= number)
        {
            move++;
        }

        return move < fork.Menu.Chances.Length ? fork.FirstEdge + move : null;
    }

    public void Make(in Crowd crowd, ulong[] keys, Memory<int>[] made)
    {
        var people = crowd.Column<int>(0);
        for (var index = 0; index < made.Length; people = people[crowd.Segments[index++].Slots..])
        {
            var segment = crowd.Segments[index];
            for (var i = 0; i < segment.People; i++)
            {
                people[i] = DrawProfile(plan, segment.Arrival, new Lottery(0, segment.Group, segment.Group.Cycle), keys, segment.FirstPerson + i);
                made[index].Span[people[i] % plan.Kinds]++;
            }
        }
    }

    public void Pass(in Crowd crowd, OddsRow row, int cycle, ulong[] keys, Span<int> counts)
    {
        var people = crowd.Column<int>(0);
        foreach (var segment in crowd.Segments)
        {
            var moment = new Lottery(0, segment.Group, cycle);
            for (var i = 0; i < segment.People; i++)
            {
                var (course, profile) = Math.DivRem(people[i], plan.Profiles);
                for (var stage = 0; stage < keys.Length; stage++)
                {
                    if (Choose(row, stage, moment with { Key = keys[stage] }, segment.FirstPerson + i, course, profile) is { } edge)
                    {
                        counts[(edge * plan.Kinds) + (profile % plan.Kinds)]++;
                        course = row.Route.Passage.Edges[edge].To;
                    }
                }

                people[i] = (row.Route.Next[course] * plan.Profiles) + profile;
            }

            people = people[segment.Slots..];
        }
    }
}
