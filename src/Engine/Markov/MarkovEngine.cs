using System.Collections.Concurrent;
using PdSim.Engine.Markov.Compiling;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.Markov;

/// <summary>Solves a model by listing the states that people can reach: exactly, or as individuals.</summary>
/// <param name="removedTraits">Traits that nobody has.</param>
internal sealed class MarkovEngine(
    ResolvedScenario resolved,
    IReadOnlyList<string> removedTraits,
    Stratification strata
) : IEngine
{
    // An analysis may vary the clock, and with it the states that can be reached.
    private readonly ConcurrentDictionary<(int Cycles, double Length), Lazy<CompiledModel[]>> byClock = [];
    private long size;

    public long Size => Interlocked.Read(ref size);

    public IBoundModel Bind(ParameterValues parameters, Settings settings)
    {
        var clock = settings.Clock;
        var bySex = byClock.GetOrAdd((clock.Cycles, clock.CycleLength), _ => new(() => Compile(clock))).Value;
        var readsAge = strata.AgeCuts.Count > 0 || Array.Exists(bySex, compiled => !compiled.Schedule.ByAge.IsEmpty);
        var bound = new BoundMarkovModel(parameters, settings, bySex, new Cohorts(settings, readsAge, strata), strata);
        bound.CheckMemory(_ => 0, "");
        return bound;
    }

    private CompiledModel[] Compile(Clock clock)
    {
        CompiledModel[] bySex =
        [
            .. resolved.Model.Population.Sexes.Select(sex =>
                ModelCompiler.Compile(resolved, sex, clock, removedTraits, strata)
            ),
        ];
        Interlocked.Add(ref size, bySex.Sum(compiled => compiled.Size) + resolved.Constants.Count);
        return bySex;
    }
}
