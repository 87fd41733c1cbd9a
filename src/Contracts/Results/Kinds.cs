namespace PdSim;

/// <summary>What a measure counts.</summary>
public enum MeasureKind
{
    /// <summary>Money, discounted.</summary>
    Cost,

    /// <summary>QALYs, discounted.</summary>
    Qaly,

    /// <summary>Moves, entrants or deaths.</summary>
    Event,

    /// <summary>Years or cycles lived, undiscounted.</summary>
    Time,

    /// <summary>People at a cycle's end. It has no total.</summary>
    HeadCount,

    /// <summary>One of the model's expressions over a scenario's measures.</summary>
    Outcome,

    /// <summary>One of the model's expressions over differences between scenarios.</summary>
    ComparisonOutcome,

    /// <summary>An attribute's mean among the living at a cycle's end. It has no total.</summary>
    Mean,
}

/// <summary>Where a scenario lies against another on the cost-effectiveness plane.</summary>
public enum Verdict
{
    /// <summary>It costs no more and gives no fewer QALYs, and is better in one of the two.</summary>
    Dominant,

    /// <summary>It costs no less and gives no more QALYs, and is worse in one of the two.</summary>
    Dominated,

    /// <summary>It costs more and gives more QALYs: worth it if its ICER is below the threshold.</summary>
    CostlierBetter,

    /// <summary>It costs less and gives fewer QALYs: worth it if its ICER is above the threshold.</summary>
    CheaperWorse,

    /// <summary>It differs in neither.</summary>
    Same,
}

/// <summary>A scenario's place in the fully incremental analysis.</summary>
public enum FrontierStatus
{
    /// <summary>It is the best choice at some threshold.</summary>
    Efficient,

    /// <summary>Another costs no more and gives no fewer QALYs.</summary>
    Dominated,

    /// <summary>A mix of two others costs less and gives as many QALYs.</summary>
    ExtendedlyDominated,
}
