using PdSim.Modeling;
using PdSim.Modeling.Text;

namespace PdSim.Analysis.Fitting;

/// <summary>One entry of a model's <c>covariances</c> or <c>correlations</c>, as it is written.</summary>
/// <param name="Covariance">Its name; null for a correlation.</param>
/// <param name="Correlation">Its number; null for a covariance.</param>
internal sealed record JointlyDrawn(string[] Names, string? Covariance, string? Correlation)
{
    public static List<JointlyDrawn> Of(Model model) =>
        [
            .. from entry in (model.Appraisal.Written["covariances"] as YamlMap)?.Entries ?? []
            select new JointlyDrawn(Words((entry.Value as YamlMap)?["names"]), entry.Name, null),
            .. from item in (model.Appraisal.Written["correlations"] as YamlList)?.Items ?? []
            let words = Words(item)
            select new JointlyDrawn(words[..2], null, words[2]),
        ];

    private static string[] Words(YamlNode? node) =>
        [.. ((node as YamlList)?.Items ?? [node!]).OfType<YamlText>().Select(word => word.Text)];
}
