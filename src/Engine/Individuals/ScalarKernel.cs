namespace PdSim.Engine;

/// <summary>The method of individuals, stated plainly: each person draws one number for each trait, and one for each open step.</summary>
internal sealed class ScalarKernel : IKernel
{
    public static bool HasTrait(Lottery lottery, int person, ReadOnlySpan<ulong> thresholds, int profile) =>
        lottery.NumberOf(person) < thresholds[profile & (thresholds.Length - 1)];

    /// <summary>The move that a person takes in one step: the first whose threshold is above their number.</summary>
    public static Exit Choose(OddsRow row, int stage, Lottery lottery, int person, int course, int profile)
    {
        var gate = row.Route.Stages[stage].Gates[course];
        if (gate.FirstExit == 0)
        {
            return row.Route.Exits[0];
        }

        var thresholds = row.Thresholds.AsSpan(gate.Offset + ((profile & gate.ProfileMask) * gate.Stride), gate.Stride);
        var (number, move) = (lottery.NumberOf(person), 0);
        while (thresholds[move] <= number)
        {
            move++;
        }

        return row.Route.Exits[gate.FirstExit + move];
    }

    public void DrawTrait(Crowd crowd, Lottery lottery, ReadOnlySpan<ulong> thresholds, int bit)
    {
        for (var i = 0; i < crowd.Segment.People; i++)
        {
            if (HasTrait(lottery, crowd.Segment.FirstPerson + i, thresholds, crowd.Profiles[i]))
            {
                crowd.Profiles[i] |= (ushort)(1 << bit);
            }
        }
    }

    public void Pass(Crowd crowd, OddsRow row, Lottery moment, ulong[] keys, int groups, Span<int> counts)
    {
        for (var i = 0; i < crowd.Segment.People; i++)
        {
            var (course, profile) = (crowd.Courses[i], crowd.Profiles[i]);
            for (var stage = 0; stage < keys.Length; stage++)
            {
                var exit = Choose(row, stage, moment with { Key = keys[stage] }, crowd.Segment.FirstPerson + i, course, profile);
                counts[exit.Counter + (profile % groups)]++;
                course += exit.CourseChange;
            }

            crowd.Courses[i] = row.Route.Next[course];
        }
    }
}
