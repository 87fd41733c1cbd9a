using PdSim.Analysis.Sensitivity;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;

namespace PdSim.Application.Studies;

/// <summary>Warnings about a list of values as it was typed, before it becomes a request's numbers.</summary>
internal static class VaryWarnings
{
    /// <summary>Null unless a comma in the list is likely to be a thousands separator.</summary>
    public static string? Of(string name, string list, ModelBundle model)
    {
        var parts = list.Split(',');
        var pairs = parts.Zip(parts.Skip(1)).Where(pair => SplitNumber.HasShape(pair.First, pair.Second)).ToList();
        var usual = pairs.Count > 0 ? ParameterValues.OwnOf(ModelReader.Read(model))[name] : null;
        return pairs
            .Where(pair =>
                SplitNumber.IsLikely(pair.First, pair.Second, usual)
                || SplitNumber.IsLikely(pair.First, pair.Second, null)
            )
            .Select(pair =>
                $"in --vary {name}={list}, {pair.First},{pair.Second} is read as the two values {pair.First} and "
                + $"{pair.Second}. For one number write {pair.First}{pair.Second}; for two, "
                + $"{pair.First}.0,{pair.Second}."
            )
            .FirstOrDefault();
    }
}
