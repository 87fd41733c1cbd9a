using System.Runtime.CompilerServices;
using PdSim.Engine.Formulas;
using PdSim.Engine.Markov.Compiling;

namespace PdSim.Engine.Markov.Exact;

/// <summary>
/// Pushes expected numbers of people through one cycle graph, with one number for each trait profile.
/// </summary>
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

    public void Clear() => isOccupied.AsSpan().Clear();

    /// <summary>Empty if nobody is in the path state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> On<T>(int pathState)
        where T : struct => isOccupied[pathState] ? ByProfile<T>(people, pathState) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Put<T>(int pathState, ReadOnlySpan<double> arriving)
        where T : struct
    {
        if (isOccupied[pathState])
        {
            ProfileMath.Add(ByProfile<T>(people, pathState), arriving);
        }
        else if (LaneCount.Of<T>(profiles) == 1)
        {
            people[pathState] = arriving[0];
        }
        else
        {
            arriving.CopyTo(ByProfile<T>(people, pathState));
        }

        isOccupied[pathState] = true;
    }

    /// <param name="moved">
    /// Takes the number who follow each edge, by kind of profile; empty if that is not wanted.
    /// </param>
    public void Propagate<T>(EvaluationFrame frame, Span<double> moved, int kinds)
        where T : struct
    {
        foreach (var step in cycleGraph.Steps)
        {
            // Everyone leaves before anyone arrives, so nobody moves twice in a step.
            var count = 0;
            foreach (var chanceNode in step.ChanceNodes)
            {
                if (isOccupied[chanceNode.PathState])
                {
                    Leave<T>(chanceNode, frame, ref count);
                }
            }

            foreach (var edge in used.AsSpan(0, count))
            {
                Put<T>(cycleGraph.Edges[edge].To, ByProfile<T>(moving, edge));
                if (!moved.IsEmpty)
                {
                    ProfileMath.Fold(
                        moved.Slice(edge * LaneCount.Of<T>(kinds), LaneCount.Of<T>(kinds)),
                        ByProfile<T>(moving, edge)
                    );
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Leave<T>(ChanceNode chanceNode, EvaluationFrame frame, ref int count)
        where T : struct
    {
        var here = ByProfile<T>(people, chanceNode.PathState);
        var chances = chanceNode.MoveSet.Chances;
        for (var i = 0; i < chances.Length; i++)
        {
            var chance = frame[chances[i]];
            if (chance is not [0])
            {
                ProfileMath.Weigh(ByProfile<T>(moving, chanceNode.FirstEdge + i), here, chance);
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
    private Span<double> ByProfile<T>(double[] values, int index)
        where T : struct =>
        LaneCount.Of<T>(profiles) == 1 ? new(ref values[index]) : new(values, index * profiles, profiles);
}
