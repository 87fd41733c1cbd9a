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

    public void Make(Crowd crowd, Lottery moment, ulong[] keys, Span<int> made)
    {
        var people = crowd.Column<int>(0);
        for (var i = 0; i < crowd.Segment.People; i++)
        {
            people[i] = DrawProfile(plan, crowd.Segment.Arrival, moment, keys, crowd.Segment.FirstPerson + i);
            made[people[i] % plan.Kinds]++;
        }
    }

    public void Pass(Crowd crowd, OddsRow row, Lottery moment, ulong[] keys, Span<int> counts)
    {
        var route = row.Route;
        var people = crowd.Column<int>(0);
        for (var i = 0; i < crowd.Segment.People; i++)
        {
            var (course, profile) = Math.DivRem(people[i], plan.Profiles);
            for (var stage = 0; stage < keys.Length; stage++)
            {
                if (Choose(row, stage, moment with { Key = keys[stage] }, crowd.Segment.FirstPerson + i, course, profile) is { } edge)
                {
                    counts[(edge * plan.Kinds) + (profile % plan.Kinds)]++;
                    course = route.Passage.Edges[edge].To;
                }
            }

            people[i] = (route.Next[course] * plan.Profiles) + profile;
        }
    }
}
