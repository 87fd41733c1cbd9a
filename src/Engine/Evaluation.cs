using System.Text.Json.Serialization;
using PdSim.Documents;
using PdSim.Engine.Formulas;

namespace PdSim.Engine;

/// <summary>What all the evaluations of one study share.</summary>
/// <param name="Set">The request's overrides, by name.</param>
/// <param name="Scale">Simulated people for each real one.</param>
internal sealed record RunOptions(
    IReadOnlyDictionary<string, string> Set,
    Method Method,
    double Scale,
    long Seed,
    Stratification Strata
)
{
    /// <summary>What standard errors are wanted of. It is null for a model whose engine gives none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TotalsScope? Totals { get; init; }

    /// <summary>A perspective whose QALYs are wanted by state, in place of the model's own categories.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? QalysByStateOf { get; init; }
}

/// <summary>The categories and years that cost and QALYs add up.</summary>
internal sealed record TotalsScope(string Perspective, YearRange? Years);

/// <summary>One solving of a model: a scenario, a draw and a replicate.</summary>
/// <param name="Iteration">The draw, from 1; 0 leaves every parameter at its value.</param>
internal sealed record Evaluation(string Scenario, int Iteration = 0, int Replicate = 0)
{
    /// <summary>Parameters that the analysis holds at these values.</summary>
    public IReadOnlyList<ParameterValue> Values { get; init; } = [];

    /// <summary>Traits that nobody has.</summary>
    public IReadOnlyList<string> TraitsRemoved { get; init; } = [];

    /// <summary>
    /// Whether a fault is given as its outcome, so that a search can step on a bad point and keep its batch.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool MayFail { get; init; }

    /// <summary>Whether its cycles may be added up into one, which takes far less room to store.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool TotalsOnly { get; init; }

    /// <summary>Does some of this evaluation's work, and adds the draw or the held values to any fault in it.</summary>
    public T NamingFaults<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error) when (Iteration > 0 || Values.Count > 0)
        {
            var occasion =
                Iteration > 0
                    ? $"in iteration {Iteration} of the draws; no draw is dropped or clamped, "
                        + "so the distributions must keep the model valid"
                    : "when "
                        + PlainText.List(Values.Select(held => $"{held.Name} is {FaultReport.Number(held.Value)}"));
            throw new InputException([
                .. error.Problems.Select(problem => problem with { Details = [occasion, .. problem.Details] }),
            ]);
        }
    }
}

internal readonly record struct ParameterValue(string Name, double Value);
