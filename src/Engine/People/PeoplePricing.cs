using System.Runtime.CompilerServices;
using PdSim.Engine.People.Compiling;

namespace PdSim.Engine.People;

/// <summary>The sums that add to one column of the outcome by one factor.</summary>
internal sealed record CreditGroup(int Column, int Factor, CreditCycles Cycles, int[] Sums)
{
    public static CreditGroup[] Of(IEnumerable<PersonProgram> programs) =>
        [
            .. from program in programs
            from credit in program.Credits
            group program.FirstSum + Array.IndexOf(program.Summed, credit.Node) by (
                credit.Column,
                credit.Factor,
                credit.Cycles
            ) into sums
            select new CreditGroup(sums.Key.Column, sums.Key.Factor, sums.Key.Cycles, [.. sums]),
        ];
}

/// <summary>Turns a run's sums into an outcome at the model's own size.</summary>
/// <param name="scale">Simulated people for each real one.</param>
internal sealed class PeoplePricing(BoundPeopleModel bound, double scale)
{
    // Once everyone who added to a running sum has left it, what remains is rounding, of about this share of its peak.
    private const double Rounding = 1e-12;
    private readonly CompiledPeople compiled = bound.Compiled;
    private readonly PersonEvaluator evaluator = new(bound, bound.Compiled, null);

    public Outcome Price(double[] sums)
    {
        var outcome = Outcome.For(bound.Parameters, bound.Clock, compiled.Options.Strata);
        var groups = compiled.CreditGroups;
        var running = new (double Sum, double Peak)[bound.StrataCount * groups.Length];
        for (var cycle = 0; cycle <= bound.Clock.Cycles; cycle++)
        {
            MoveTo(cycle, outcome.Row(outcome.Strata - 1, cycle));
            for (var stratum = 0; stratum < bound.StrataCount; stratum++)
            {
                var own = sums.AsSpan(
                    SubSamples.Numbers + (((cycle * bound.StrataCount) + stratum) * compiled.Sums),
                    compiled.Sums
                );
                Price(own, running.AsSpan(stratum * groups.Length, groups.Length), outcome.Row(stratum, cycle));
            }
        }

        return outcome
            .With(Array.ConvertAll(sums[..SubSamples.Numbers], sum => sum / scale))
            .Checked(bound.Parameters.Resolved);
    }

    /// <summary>Turns to a cycle, and adds its amounts that belong to nobody to a row.</summary>
    public void MoveTo(int cycle, Span<double> row)
    {
        evaluator.Cycle = cycle;
        evaluator.Evaluate(compiled.Factors);
        foreach (var credit in cycle == 0 ? [] : compiled.Overall)
        {
            var amount = evaluator.Values[credit.Node];
            row[credit.Column] += double.IsNaN(amount)
                ? throw new PersonFault(bound, compiled, evaluator, null, _ => 0).Explain(credit.Node)
                : amount * evaluator.Values[credit.Factor];
            row[bound.Model.Columns.Undiscounted(credit.Column)] += amount;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Price(ReadOnlySpan<double> sums, Span<(double Sum, double Peak)> running, Span<double> row)
    {
        for (var index = 0; index < running.Length; index++)
        {
            var group = compiled.CreditGroups[index];
            var own = 0.0;
            foreach (var sum in group.Sums)
            {
                own += sums[sum];
            }

            var credited = own;
            if (group.Cycles.HasFlag(CreditCycles.Later))
            {
                ref var carried = ref running[index];
                var earlier = carried.Sum;
                carried.Peak = Math.Max(carried.Peak, Math.Abs(earlier));
                carried.Sum = Math.Abs(earlier + own) <= Rounding * carried.Peak ? 0 : earlier + own;
                credited = group.Cycles.HasFlag(CreditCycles.Own) ? carried.Sum : earlier;
            }

            row[group.Column] += credited == 0 ? 0 : credited * evaluator.Values[group.Factor] / scale;
        }
    }
}
