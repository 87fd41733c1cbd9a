using PdSim.Engine.Formulas;
using PdSim.Engine.Randomness;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>The probabilities that one person faces in one step, as nodes. Many states may share one.</summary>
/// <param name="Stay">The probability of no move. It is a fault whenever any of the others is.</param>
/// <param name="CanStay">False if that is 0 in every draw.</param>
internal sealed record MoveSet(int[] Chances, int Stay, bool CanStay);

/// <summary>A node whose value is earned in a category, or counted in a group.</summary>
internal readonly record struct RewardNode(int Index, int Node);

/// <summary>One move out of one course.</summary>
/// <param name="Move">The move's index; -1 on entry.</param>
/// <param name="Leaves">The state that it leaves.</param>
/// <param name="Weight">The node of its own counting, or -1.</param>
internal sealed record MoveEdge(int To, int Move, bool Kills, PersonState Leaves, int Weight, RewardNode[] Amounts);

/// <summary>The moves open to one course in one step. Its edges follow each other, in the order of its menu.</summary>
internal sealed record ChanceNode(int PathState, MoveSet MoveSet, int FirstEdge);

internal sealed record GraphStep(StreamKey StreamKey, ChanceNode[] ChanceNodes);

/// <summary>A course that people can be on when the passage ends.</summary>
/// <param name="First">The state in which they began; -1 where no move has a counting of its own, since it then does not matter.</param>
/// <param name="Weight">The node of the last such move's counting, or -1.</param>
internal sealed record TerminalNode(int PathState, int First, int Last, int Weight);

/// <summary>The ways through one cycle, or into the model. Paths that nothing later tells apart are one course.</summary>
/// <param name="PathStates">The state that people on each course are in now.</param>
/// <param name="Starts">The course that each state begins on; on entry, everyone begins on the first.</param>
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
