using PdSim.Documents;
using PdSim.Statistics.Survival;

namespace PdSim.Statistics.Pages;

/// <summary>The CSV tables of a survival fit.</summary>
internal static class SurvivalData
{
    public static IEnumerable<TidyTable> Tables(SurvivalResult result)
    {
        var fits = result.Fits.SelectMany(
            arm => arm.Value,
            (arm, fit) => (Arm: arm.Key, Family: fit.Key, Fit: fit.Value)
        );
        yield return new(
            "fits",
            ["arm", "family", "log_likelihood", "aic", "bic", "failure"],
            fits.Select(
                object?[] (one) =>
                    [one.Arm, one.Family, one.Fit.LogLikelihood, one.Fit.Aic, one.Fit.Bic, one.Fit.Failure]
            )
        );
        yield return new(
            "parameters",
            ["arm", "family", "parameter", "estimate", "se", "low", "high"],
            from one in fits
            from parameter in one.Fit.Parameters
            let value = parameter.Value
            select (object?[])[one.Arm, one.Family, parameter.Key, value.Estimate, value.Se, value.Low, value.High]
        );
        yield return new(
            "predictions",
            [
                "arm",
                "family",
                "median",
                "restricted_mean",
                .. result.Landmarks.Select(time => $"survival_at_{time:G6}"),
            ],
            from one in fits
            from arm in one.Fit.Predictions
            select (object?[])[arm.Key, one.Family, arm.Value.Median, arm.Value.RestrictedMean, .. arm.Value.Survival]
        );
        yield return new(
            "kaplan-meier",
            ["arm", "time", "at_risk", "events", "survival", "low", "high"],
            from arm in result.KaplanMeier
            from step in arm.Value.Steps
            select (object?[])[arm.Key, step.Time, step.AtRisk, step.Events, step.Survival, step.Low, step.High]
        );
    }
}
