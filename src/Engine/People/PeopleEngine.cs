using PdSim.Engine.People.Compiling;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.People;

/// <summary>
/// Simulates people who carry numbers of their own, in cycles or in continuous time. It lists no states.
/// </summary>
internal sealed class PeopleEngine(ResolvedScenario resolved, PeopleOptions options) : IEngine
{
    private readonly Lazy<CompiledPeople> compiled = new(() => new CompiledPeople(resolved, options));
    private readonly Lazy<CompiledPeople> forHistories = new(() =>
        new CompiledPeople(resolved, options with { KeepsFigures = true })
    );
    private readonly Lazy<CompiledIntake[][]> intakes = new(() =>
        [
            .. resolved.Model.Population.Intakes.Select(intake =>
                resolved.Model.Population.Sexes.Select(sex => CompiledIntake.Of(resolved, intake, sex)).ToArray()
            ),
        ]
    );

    public long Size => compiled.IsValueCreated ? Compiled.Graph.Count : 0;

    public CompiledPeople Compiled => compiled.Value;

    public CompiledPeople CompiledForHistories => forHistories.Value;

    public CompiledIntake[][] Intakes => intakes.Value;

    public IBoundModel Bind(ParameterValues parameters, Settings settings) =>
        new BoundPeopleModel(this, parameters, settings);
}
