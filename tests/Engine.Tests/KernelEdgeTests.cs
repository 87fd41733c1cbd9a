using PdSim.Analysis;
using PdSim.Engine.Markov;
using PdSim.Engine.Markov.Individuals;
using PdSim.Engine.Markov.Kernel;
using PdSim.Engine.Markov.Kernel.Sieving;
using PdSim.Engine.Randomness;
using PdSim.Modeling.Parts;

namespace PdSim.Engine.Tests;

/// <summary>The edges that random does not find: full tables, and a number that is exactly its threshold.</summary>
public class KernelEdgeTests
{
    [Theory]
    [InlineData(15, 15, 1, 16)]
    [InlineData(16, 15, 1, 64)]
    [InlineData(15, 16, 2, 64)]
    [InlineData(15, 15, 8, 16)]
    [InlineData(15, 15, 9, null)]
    [InlineData(63, 63, 1, 64)]
    [InlineData(63, 63, 8, 64)]
    [InlineData(64, 63, 1, null)]
    [InlineData(63, 64, 2, null)]
    public void Tables_serve_a_plan_until_they_are_full(int states, int exits, int movesFromAState, int? shortestTable)
    {
        // Each of the first steps halves the runs of states that nobody is in yet, and the last has the exits.
        var spreading = Enumerable
            .Range(0, int.Log2(states - 1) + 1)
            .Select(step =>
                Enumerable
                    .Range(0, Math.Min(1 << step, states - (1 << step)))
                    .Select(from =>
                        $"spread{from + (1 << step)}: {{from: s{from}, to: s{from + (1 << step)}, probability: 0.5}}"
                    )
            );
        foreach (
            var (chance, cost) in new[]
            {
                ("0.9", "1"),
                ("(0.2 + 0.7 * frail)", "1"),
                ("(0.2 + 0.7 * frail)", "smoker"),
            }
        )
        {
            var last = Enumerable
                .Range(0, exits)
                .Select(exit =>
                    $"m{exit}: {{from: s{states - 1 - (exit / movesFromAState)}, to: s{exit % states}, "
                    + $"probability: {chance} / {movesFromAState}}}"
                );
            var study = Prepare(
                $$$"""
                format: 1
                time: {cycles: 2}
                population: {baseline: {people: 9000}}
                traits: {frail: 0.5, smoker: 0.3}
                states: {health: [{{{string.Join(", ", Enumerable.Range(0, states).Select(state => $"s{state}"))}}}]}
                cycle: [{{{string.Join(
                    ", ",
                    spreading.Append(last).Select(step => $"{{{string.Join(", ", step)}}}")
                )}}}]
                costs: {care: {per_year: {{{cost}}}}}
                """
            );
            var solver = new Solver(study.Model, study.Options);
            var modelLayout = solver.BindMarkov(new Evaluation("base")).BySex[0].ModelLayout;

            Assert.Equal(
                shortestTable,
                modelLayout.TablesOf(16) is not null ? 16
                    : modelLayout.TablesOf(64) is not null ? 64
                    : null
            );
            KernelTests.AssertTwinsAgree(solver, study.Options, "base", null);
        }
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(200, true)]
    public void Tables_give_way_to_the_sieve_where_their_bounds_would_outgrow_the_limit_on_memory(
        int cycles,
        bool isTooLarge
    )
    {
        // Every age has thresholds of its own in every cycle, and their bounds take 10 kB.
        var steps = Enumerable
            .Range(0, 40)
            .Select(step =>
                Enumerable
                    .Range(0, 8)
                    .Select(move =>
                        $"m{step}_{move}: {{from: s{step % 15}, to: s{(step + move) % 15}, probability: age / 1e4}}"
                    )
            );
        var study = Prepare(
            $$$"""
            format: 1
            time: {cycles: {{{cycles}}}}
            population: {baseline: {ages: [0, 100]}}
            states: {health: [{{{string.Join(", ", Enumerable.Range(0, 15).Select(state => $"s{state}"))}}}]}
            cycle: [{{{string.Join(", ", steps.Select(step => $"{{{string.Join(", ", step)}}}"))}}}]
            """
        );

        var moveThresholds = MoveThresholds.Of(
            new Solver(study.Model, study.Options).BindMarkov(new Evaluation("base")),
            default
        );

        Assert.Equal(
            isTooLarge || !(WideBytes.IsSupported || NarrowBytes.IsSupported),
            moveThresholds.Kernels[0] is SieveKernel
        );
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(0, 2)]
    [InlineData(1, 2)]
    [InlineData(0, 20)]
    [InlineData(1, 20)]
    public void A_person_takes_a_move_only_if_its_threshold_is_above_their_number(int above, int moves)
    {
        string Yaml(ulong threshold) =>
            $$$"""
                format: 1
                time: {cycles: 1}
                states: {health: [well, ill]}
                cycle: [{fall_ill: {from: well, to: ill, probability: {{{threshold}}} / 2 ^ 40}{{{string.Concat(
                    Enumerable.Range(1, moves - 1).Select(move =>
                        $", m{move}: {{from: well, to: well, probability: 1e-6}}"
                    )
                )}}} }]
                """;
        var study = Prepare(
            Yaml((ulong)above + NumberOfTheFirstPerson(StreamKey.OfStep(Prepare(Yaml(1)).Model.Steps[0]), cycle: 1))
        );

        AssertEveryKernelFinds(above, study);
    }

    [Theory]
    [InlineData(0, "")]
    [InlineData(1, "")]
    [InlineData(0, " * smoker")]
    [InlineData(1, " * smoker")]
    public void A_person_has_a_trait_only_if_its_prevalence_is_above_their_number(int above, string factor)
    {
        var study = Prepare(
            $$$"""
            format: 1
            time: {cycles: 1}
            traits: {smoker: 1, frail: {{{(ulong)above
                + NumberOfTheFirstPerson(StreamKey.OfTrait("frail"), cycle: 0)}}} / 2 ^ 40{{{factor}}} }
            states: {health: [well, ill]}
            cycle: [{fall_ill: {from: well, to: ill, probability: frail}}]
            """
        );

        AssertEveryKernelFinds(above, study);
    }

    private static Study Prepare(string yaml) =>
        Study.Prepare(new RunRequest(Sample.Bundle(yaml)) { Method = Method.Individuals, Seed = 1 });

    private static ulong NumberOfTheFirstPerson(StreamKey streamKey, int cycle) =>
        new RandomStream(new RandomSource(1, 0, 0).KeyFor(streamKey), new EntryGroup(Sex.Female, 0, 0), cycle).NumberOf(
            0
        );

    private static void AssertEveryKernelFinds(int ill, Study study)
    {
        var solver = new Solver(study.Model, study.Options);
        var outcome = solver.Solve([new Evaluation("base")], default)[0];

        Assert.Equal(
            ill,
            outcome.Row(0, 1)[study.Model.Columns.Measures.Single(measure => measure.Name == "ill").Column]
        );
        KernelTests.AssertTwinsAgree(solver, study.Options, "base", null);
    }
}
