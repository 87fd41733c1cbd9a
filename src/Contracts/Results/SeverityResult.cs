using System.Text.Json.Serialization;

namespace PdSim;

/// <summary>The QALY shortfall of people with the condition. A figure is null only where it is redacted.</summary>
public sealed record SeverityResult
{
    /// <summary>The discounted QALYs that the general population of the same ages and sexes can expect.</summary>
    public double? GeneralQalys { get; init; }

    /// <summary>The reference scenario's QALYs for each person.</summary>
    public double? ReferenceQalys { get; init; }

    /// <summary>The first less the second.</summary>
    public double? Absolute { get; init; }

    /// <summary>The absolute shortfall over the general population's QALYs.</summary>
    public double? Proportional { get; init; }

    /// <summary>What a QALY gained is multiplied by: 1, 1.2 or 1.7.</summary>
    public double? Weight { get; init; }

    /// <summary>In a PSA, the share of draws in which each weight would apply. The rest is the base case's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? WeightShares { get; init; }
}

/// <summary>What one scenario's uptake would add to a budget, year by year and without discounting.</summary>
public sealed record BudgetResult
{
    /// <summary>The people who begin treatment in each year.</summary>
    public required IReadOnlyList<double?> Starters { get; init; }

    /// <summary>The share of them who get this scenario in place of the reference.</summary>
    public required IReadOnlyList<double?> Uptake { get; init; }

    /// <summary>The extra cost in each year, of all who have begun by then.</summary>
    public required IReadOnlyList<double?> ByYear { get; init; }
}
