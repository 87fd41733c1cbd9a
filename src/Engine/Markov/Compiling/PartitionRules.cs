using PdSim.Engine.Curves;
using PdSim.Engine.Formulas;
using PdSim.Modeling.Scenarios;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>Something that the result tells of the first time that it holds.</summary>
/// <param name="Key">What it is about; each is told once.</param>
internal sealed record Notice(string Key, int Node, Func<string, string> Describe);

/// <summary>Writes a partitioned-survival model as a cycle in which people pass from each state to the next.</summary>
/// <remarks>
/// Entry k takes the fall in its capped survival C(k) out of those who are in state k once entry k - 1 has moved its
/// own. So a state holds C(k) - C(k - 1) and a move counts the fall in C(k), and pricing, strata and export need
/// nothing of their own. The work is done in cumulative hazards, which a cohort carries from cycle to cycle.
/// </remarks>
internal sealed class PartitionRules
{
    private const double Rounding = 1e-9;

    public PartitionRules(ExpressionCompiler compiler)
    {
        var graph = compiler.Graph;
        var model = compiler.Resolved.Model;
        var moves = model.Moves.ToList();
        var ofCohort = Enumerable
            .Range(0, model.Traits.Count)
            .Aggregate(Dependencies.Cycle | Dependencies.Age, (all, trait) => all | BuiltInNames.TraitBit(trait));
        var clock = (graph.Term(graph.Leaf(NodeKind.Cycle, Dependencies.Cycle)) - 1) * compiler.CycleLength;
        var before = new Term[moves.Count];
        var after = new Term[moves.Count];
        foreach (var move in moves)
        {
            var curve = new MoveCurve<PersonState>(compiler, move, PersonState.First);
            var carried = graph.Term(graph.Leaf(NodeKind.Carried, ofCohort, move.Index));
            before[move.Index] = carried;
            after[move.Index] = If(
                carried.Is(double.PositiveInfinity),
                carried,
                carried + (curve.RateInCycle(clock) * compiler.CycleLength)
            );
            graph.CarriedOn.Add(after[move.Index].Node);
            if (move.Hazard!.AtLeast is not null)
            {
                var binds = curve.Floor > curve.MeanRate(clock) * (1 + Rounding);
                Notices.Add(
                    new($"floor {move.Name}", binds.Node, when =>
                        $"The floor at_least first sets the rate of {move.Name} {when}: the curve alone would "
                        + "give a lower one."
                    )
                );
            }
        }

        for (var k = moves.Count - 2; k >= 0; k--)
        {
            var (name, next) = (moves[k].Name, moves[k + 1].Name);
            var binds = after[k + 1] > after[k] * (1 + Rounding);
            Notices.Add(
                new($"cap {name}", binds.Node, when =>
                    $"The curves cross: the survival of {name} is first capped by that of {next} {when}. "
                    + "Nobody is between the two while the cap binds."
                )
            );
            before[k] = Max(before[k], before[k + 1]);
            after[k] = Max(after[k], after[k + 1]);
        }

        Chances = [.. moves.Select((_, k) => Chance(k).Node)];
        Term Chance(int k)
        {
            var leaving = OneMinusExp(after[k] - before[k]);
            return k == 0 ? leaving : leaving.Derive(NodeKind.RateShare, OneMinusExp(after[k - 1] - before[k]));
        }
    }

    /// <summary>The probability of each entry's move.</summary>
    public int[] Chances { get; }

    public List<Notice> Notices { get; } = [];
}
