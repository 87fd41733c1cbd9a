using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Parts;

/// <summary>What a model says for its readers, beyond what is simulated.</summary>
/// <param name="Labels">The text to show for a name.</param>
/// <param name="Headline">The measures that make the finding; empty if the scenarios are options.</param>
internal sealed record Appraisal(
    IReadOnlyDictionary<string, string> Labels,
    IReadOnlySet<string> ConfidentialNames,
    IReadOnlySet<string> ConfidentialTables,
    IReadOnlyList<string> Headline,
    GeneralPopulation? Severity,
    UptakePlan? Budget
)
{
    public static Appraisal None { get; } =
        new(new Dictionary<string, string>(), new HashSet<string>(), new HashSet<string>(), [], null, null);

    /// <summary>The model's file, merged with its parents.</summary>
    public YamlMap Written { get; init; } = new(new SourceLocation(""), []);

    public bool HasSecrets => ConfidentialNames.Count + ConfidentialTables.Count > 0;
}

/// <summary>People without the condition, against whom its QALY shortfall is measured.</summary>
internal sealed record GeneralPopulation(SourceLocation Location, Expression DeathProbability, Expression Utility)
{
    /// <summary>The patient's own categories, such as qaly.patient; empty for all of the perspective's.</summary>
    public IReadOnlyList<YamlText> Qalys { get; init; } = [];
}

/// <summary>Who begins treatment in each year of a budget.</summary>
/// <param name="Uptake">By scenario, each year's share of the starters who get it in place of the reference.</param>
internal sealed record UptakePlan(
    SourceLocation Location,
    IReadOnlyList<Expression> Starters,
    OrderedDictionary<string, IReadOnlyList<Expression>> Uptake
);
