using PdSim.Documents;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Inference;
using static PdSim.Statistics.Pages.Figures;
using static PdSim.Statistics.Pages.PosteriorParts;

namespace PdSim.Statistics.Pages;

internal static class LatentClassPage
{
    public static Page Of(LatentClassResult result)
    {
        var quantities = Quantities(result);
        var accuracies = result.Tests.ToDictionary(
            test => test.Key,
            test => (Median(test.Value.Sensitivity), Median(test.Value.Specificity))
        );
        var priors = result.Priors.Select(prior => new Row(
            prior.Key,
            Count(prior.Value.Alpha),
            Count(prior.Value.Beta),
            Number(prior.Value.Alpha / (prior.Value.Alpha + prior.Value.Beta))
        ));
        var dependence = result.CovarianceIll is null ? "independent" : "correlated (Dendukuri-Joseph)";
        return new()
        {
            Title = "Accuracy with no gold standard",
            Method =
            [
                $"A latent-class model of {PlainText.Count(result.People, "person", "people")}.",
                .. result.Tests.Count > 1
                    ? new[] { $"Tests are {dependence} among the ill, and among the well. {AccuracyPage.Combinations}" }
                    : [],
                Method(result, result.Sampling),
            ],
            Finding = $"The median prevalence is {Text(Median(result.Prevalence))}. {AccuracyPage.Finding(accuracies)}",
            Results =
            [
                new("Beta priors", ["Quantity", "Alpha", "Beta", "Mean"], [.. priors]) { Name = "Priors" },
                Table(result, quantities),
            ],
            Sections = [new("Accuracy", [AccuracyPage.Chart(result, accuracies)]), .. Sections(result.Charts)],
            Data = [Tidy(quantities)],
        };
    }

    private static Dictionary<string, Posterior> Quantities(LatentClassResult result)
    {
        var quantities = new Dictionary<string, Posterior> { [LatentClassModel.Prevalence] = result.Prevalence };
        foreach (var (name, test) in result.Tests)
        {
            quantities[LatentClassModel.Sensitivity(name)] = test.Sensitivity;
            quantities[LatentClassModel.Specificity(name)] = test.Specificity;
            quantities[LatentClassModel.Ppv(name)] = test.Ppv;
            quantities[LatentClassModel.Npv(name)] = test.Npv;
        }

        if (result is { CovarianceIll: { } ill, CovarianceWell: { } well })
        {
            quantities[LatentClassModel.CovarianceIll] = ill;
            quantities[LatentClassModel.CovarianceWell] = well;
        }

        return quantities;
    }
}
