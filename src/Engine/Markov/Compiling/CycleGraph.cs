using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>A node whose value is earned in a category, or counted in a group.</summary>
internal readonly record struct RewardNode(int Index, int Node);

/// <summary>One move out of one path state.</summary>
/// <param name="Move">The move's index; -1 on entry.</param>
/// <param name="Leaves">The state that it leaves.</param>
/// <param name="Weight">The node of its own counting, or -1.</param>
internal sealed record MoveEdge(int To, int Move, bool Kills, PersonState Leaves, int Weight, RewardNode[] Amounts);

/// <summary>
/// The moves open to one path state in one step. Its edges are consecutive, in the order of its move set.
/// </summary>
internal sealed record ChanceNode(int PathState, MoveSet MoveSet, int FirstEdge);

internal sealed record GraphStep(StreamKey StreamKey, ChanceNode[] ChanceNodes);

/// <summary>A path state that people can be in after the last step.</summary>
/// <param name="First">
/// The state in which they began; -1 where no move has a counting of its own, since it then does not matter.
/// </param>
/// <param name="Weight">The node of the last such move's counting, or -1.</param>
internal sealed record TerminalNode(int PathState, int First, int Last, int Weight);

/// <summary>
/// The paths through the steps of one cycle, or of entry, as a decision tree whose branches rejoin. A path state is a
/// point in that tree: the person's state now, and whatever about their path still affects this cycle's rewards.
/// </summary>
/// <param name="PathStates">The current state of the people in each path state.</param>
/// <param name="Starts">
/// The path state in which each state begins the cycle. On entry, everyone begins in the first.
/// </param>
internal sealed record CycleGraph(
    PersonState[] PathStates,
    int[] Starts,
    GraphStep[] Steps,
    MoveEdge[] Edges,
    TerminalNode[] Terminals
)
{
    public IEnumerable<MoveSet> MoveSets =>
        Steps
            .SelectMany(step => step.ChanceNodes)
            .Select(chanceNode => chanceNode.MoveSet)
            .Distinct<MoveSet>(ReferenceEqualityComparer.Instance);

    public IEnumerable<int> ProbabilityNodes => MoveSets.SelectMany(moveSet => moveSet.Chances.Append(moveSet.Stay));
}
