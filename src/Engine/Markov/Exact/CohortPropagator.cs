using System.Runtime.CompilerServices;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;

namespace PdSim.Engine.Markov.Exact;

/// <summary>Pushes expected numbers of people through one passage, with a lane for each trait profile.</summary>
internal sealed class CohortPropagator(
    CycleGraph cycleGraph,
    int profiles,
    Func<int, int, PersonState, Exception> fault
)
{
    private readonly double[] people = new double[cycleGraph.PathStates.Length * profiles];
    private readonly bool[] isOccupied = new bool[cycleGraph.PathStates.Length];
    private readonly double[] moving = new double[cycleGraph.Edges.Length * profiles];
    private readonly int[] used = new int[cycleGraph.Edges.Length];

    public void Clear() => Array.Clear(isOccupied);

    /// <summary>Empty if nobody is on the course.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> On(int pathState) => isOccupied[pathState] ? Lane(people, pathState) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put(int pathState, ReadOnlySpan<double> arriving)
    {
        if (isOccupied[pathState])
        {
            ProfileMath.Add(Lane(people, pathState), arriving);
        }
        else if (profiles == 1)
        {
            people[pathState] = arriving[0];
        }
        else
        {
            arriving.CopyTo(Lane(people, pathState));
        }

        isOccupied[pathState] = true;
    }

    /// <param name="moved">Takes the people on each edge, in so many kinds of profiles; empty if they are not wanted.</param>
    public void Spread(EvaluationFrame frame, Span<double> moved, int kinds)
    {
        foreach (var step in cycleGraph.Steps)
        {
            // Everyone leaves before anyone arrives, so nobody moves twice in a step.
            var count = 0;
            foreach (var chanceNode in step.ChanceNodes)
            {
                if (isOccupied[chanceNode.PathState])
                {
                    Leave(chanceNode, frame, ref count);
                }
            }

            foreach (var edge in used.AsSpan(0, count))
            {
                Put(cycleGraph.Edges[edge].To, Lane(moving, edge));
                if (!moved.IsEmpty)
                {
                    ProfileMath.Fold(moved.Slice(edge * kinds, kinds), Lane(moving, edge));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Leave(ChanceNode chanceNode, EvaluationFrame frame, ref int count)
    {
        var here = Lane(people, chanceNode.PathState);
        var chances = chanceNode.MoveSet.Chances;
        for (var i = 0; i < chances.Length; i++)
        {
            if (frame[chances[i]] is var chance and not [0])
            {
                ProfileMath.Weigh(Lane(moving, chanceNode.FirstEdge + i), here, chance);
                used[count++] = chanceNode.FirstEdge + i;
            }
        }

        var stay = frame[chanceNode.MoveSet.Stay];
        if (ProfileMath.Weigh(here, here, stay))
        {
            throw fault(chanceNode.MoveSet.Stay, here.IndexOf(double.NaN), cycleGraph.PathStates[chanceNode.PathState]);
        }

        isOccupied[chanceNode.PathState] = stay is not [0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> Lane(double[] values, int index) => new(values, index * profiles, profiles);
}
