namespace PdSim.Engine.People.Compiling;

/// <summary>The cycles that a credit counts in.</summary>
[Flags]
internal enum CreditCycles
{
    /// <summary>The one in which it is made.</summary>
    Own = 1,

    /// <summary>Every later one. A stay of many cycles is then credited only where it begins and ends.</summary>
    Later = 2,

    OwnAndLater = Own | Later,
}

/// <summary>Adds the sum of a node over people, times a factor, to a column of the outcome.</summary>
/// <param name="Factor">A node that depends only on the draw and on the cycle that is credited.</param>
internal readonly record struct Credit(int Column, int Node, int Factor, CreditCycles Cycles);

/// <summary>
/// What happens to every person of a block in one stage, such as entry or a cycle, as nodes with no branch.
/// </summary>
/// <param name="Outputs">The new value of each column that changes.</param>
/// <param name="Row">The node of the row that a person's credits go to: cycle × strata + stratum.</param>
/// <param name="Watched">The values that someone meets, in order. One that is NaN is a fault.</param>
internal sealed record PersonProgram((int Column, int Node)[] Outputs, Credit[] Credits, int Row, int[] Watched)
{
    /// <summary>The nodes that are added up over people.</summary>
    public int[] Summed { get; } = [.. Credits.Select(credit => credit.Node).Distinct()];

    /// <summary>Where its sums begin in a row, after those of the other programs.</summary>
    public int FirstSum { get; init; }

    /// <summary>All that it works out, in order.</summary>
    public int[] Nodes { get; init; } = [];

    public IEnumerable<int> Roots => [.. Outputs.Select(output => output.Node), .. Summed, Row, .. Watched];
}
