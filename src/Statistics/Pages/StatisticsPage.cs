using PdSim.Documents;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Survival;

namespace PdSim.Statistics.Pages;

/// <summary>Any epi, dx or survival result as a reader meets it.</summary>
internal static class StatisticsPage
{
    public static Page Of(StatisticsResult result)
    {
        var page = result switch
        {
            RatesResult rates => RatesPage.Of(rates),
            StandardiseResult standardised => StandardisedPage.Of(standardised),
            PoissonResult poisson => RegressionPages.Of(poisson),
            LogisticResult logistic => RegressionPages.Of(logistic),
            RatioResult ratio => RatioPage.Of(ratio),
            AccuracyResult accuracy => AccuracyPage.Of(accuracy),
            LatentClassResult latent => LatentClassPage.Of(latent),
            RocResult roc => RocPage.Of(roc),
            SurvivalResult survival => SurvivalPage.Of(survival),
            _ => throw new ArgumentException($"There is no page for {result.Analysis}.", nameof(result)),
        };
        var data =
            $"Data: {result.Data.File}, {result.Data.RowsUsed:N0} {(result.Data.RowsUsed == 1 ? "row" : "rows")} used "
            + $"and {result.Data.RowsDropped:N0} dropped.";
        return page with { Method = [data, .. page.Method], Notes = result.Notes, Warnings = result.Warnings };
    }
}
