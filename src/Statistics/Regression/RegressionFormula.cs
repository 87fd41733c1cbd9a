namespace PdSim.Statistics.Regression;

/// <summary>A regression's terms as typed, and the reference levels that were asked for, by column.</summary>
internal sealed record RegressionFormula(
    IReadOnlyList<string> Terms,
    IReadOnlyDictionary<string, string> ReferenceLevels
)
{
    public IEnumerable<string> Columns => Terms.SelectMany(PartsOf).Distinct();

    /// <param name="terms">Such as <c>age</c> or <c>age:sex</c>.</param>
    /// <param name="referenceLevels">Such as <c>sex=female</c>.</param>
    public static RegressionFormula Parse(IReadOnlyList<string> terms, IReadOnlyList<string> referenceLevels)
    {
        if (terms.FirstOrDefault(term => PartsOf(term).Contains("")) is { } broken)
        {
            throw new InputException(
                $"--terms has \"{broken}\"; write a term as a column, or as a product such as age:sex"
            );
        }

        var levels = new Dictionary<string, string>();
        var formula = new RegressionFormula(terms, levels);
        foreach (var choice in referenceLevels)
        {
            if (choice.Split('=', 2, StringSplitOptions.TrimEntries) is not [var column, var value])
            {
                throw new InputException($"--reference-level must look like COLUMN=VALUE, not \"{choice}\"");
            }

            if (!formula.Columns.Contains(column))
            {
                throw new InputException(
                    $"--reference-level names \"{column}\", "
                        + $"which is not in --terms{Spelling.Hint(column, formula.Columns)}"
                );
            }

            if (!levels.TryAdd(column, value))
            {
                throw new InputException($"--reference-level names \"{column}\" twice");
            }
        }

        return formula;
    }

    public static string[] PartsOf(string term) => term.Split(':', StringSplitOptions.TrimEntries);

    /// <summary>Whether a larger term holds all of this one's columns.</summary>
    public bool IsPartOfLarger(string term) =>
        Terms
            .Select(PartsOf)
            .Any(larger =>
                larger.Length > PartsOf(term).Length
                && PartsOf(term)
                    .CountBy(part => part)
                    .All(part => larger.Count(other => other == part.Key) >= part.Value)
            );
}
