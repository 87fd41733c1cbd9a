using System.Runtime.CompilerServices;

namespace PdSim.Engine;

/// <summary>Pushes expected numbers of people through one passage, with a lane for each trait profile.</summary>
internal sealed class Spreader(Passage passage, int profiles, Func<int, int, PersonState, Exception> fault)
{
    private readonly double[] people = new double[passage.Courses.Length * profiles];
    private readonly bool[] isOccupied = new bool[passage.Courses.Length];
    private readonly double[] moving = new double[passage.Edges.Length * profiles];
    private readonly int[] used = new int[passage.Edges.Length];

    public void Clear() => Array.Clear(isOccupied);

    /// <summary>Empty if nobody is on the course.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> On(int course) => isOccupied[course] ? Lane(people, course) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int course, ReadOnlySpan<double> arriving)
    {
        if (isOccupied[course])
        {
            Lanes.Add(Lane(people, course), arriving);
        }
        else if (profiles == 1)
        {
            people[course] = arriving[0];
        }
        else
        {
            arriving.CopyTo(Lane(people, course));
        }

        isOccupied[course] = true;
    }

    /// <param name="moved">Takes the people on each edge, in so many kinds of profiles; empty if they are not wanted.</param>
    public void Spread(Frame frame, Span<double> moved, int kinds)
    {
        foreach (var stage in passage.Stages)
        {
            // Everyone leaves before anyone arrives, so nobody moves twice in a step.
            var count = 0;
            foreach (var fork in stage.Forks)
            {
                if (isOccupied[fork.Course])
                {
                    Leave(fork, frame, ref count);
                }
            }

            foreach (var edge in used.AsSpan(0, count))
            {
                Put(passage.Edges[edge].To, Lane(moving, edge));
                if (!moved.IsEmpty)
                {
                    Lanes.Fold(moved.Slice(edge * kinds, kinds), Lane(moving, edge));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Leave(Fork fork, Frame frame, ref int count)
    {
        var here = Lane(people, fork.Course);
        var chances = fork.Menu.Chances;
        for (var i = 0; i < chances.Length; i++)
        {
            if (frame[chances[i]] is var chance and not [0])
            {
                Lanes.Weigh(Lane(moving, fork.FirstEdge + i), here, chance);
                used[count++] = fork.FirstEdge + i;
            }
        }

        var stay = frame[fork.Menu.Stay];
        if (Lanes.Weigh(here, here, stay))
        {
            throw fault(fork.Menu.Stay, here.IndexOf(double.NaN), passage.Courses[fork.Course]);
        }

        isOccupied[fork.Course] = stay is not [0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Lane(double[] values, int index) => new(values, index * profiles, profiles);
}
