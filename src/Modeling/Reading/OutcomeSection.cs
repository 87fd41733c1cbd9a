namespace PdSim.Modeling;

/// <summary>Reads <c>outcomes</c>. One may use measures, and the outcomes above it.</summary>
internal static class OutcomeSection
{
    public static List<OutcomeFormula> Read(Reading reading, YamlMap root, Columns columns)
    {
        HashSet<string> known = [Columns.Cost, Columns.Qaly, .. columns.Measures.Select(measure => measure.Name)];
        var comparisons = new HashSet<string>();
        bool Compares(Expression expression) => expression.Parts().Any(part => part is Difference || (part is Name name && comparisons.Contains(name.Word)));

        var outcomes = new List<OutcomeFormula>();
        foreach (var entry in reading.Map(root["outcomes"], "outcomes").Entries)
        {
            var expression = reading.Expression(entry.Value, $"the outcome \"{entry.Name}\"", isOutcome: true);
            foreach (var name in expression.Parts().OfType<Name>().Where(name => !known.Contains(name.Word) && !reading.HasLostNames && !reading.Findings.IsFull))
            {
                var hint = reading.Definitions.TryGetValue(name.Word, out var other)
                    ? $"; it is a {other.Kind.ToString().ToLowerInvariant()}, and an outcome may use only measures and the outcomes above it"
                    : Spelling.Hint(name.Word, known);
                reading.Findings.Add(name.Place, $"there is no measure \"{name.Word}\"{hint}");
            }

            foreach (var nested in expression.Parts().OfType<Difference>().Where(difference => Compares(difference.Operand)))
            {
                reading.Findings.Add(nested.Place, "there is no difference of a difference");
            }

            if (reading.IsName(entry.Name, entry.Key.Place, "an outcome") && (Columns.FixedNames.Contains(entry.Name) || !known.Add(entry.Name)))
            {
                reading.Findings.Add(entry.Key.Place, $"\"{entry.Name}\" is already a measure, so it cannot name an outcome");
            }

            outcomes.Add(new OutcomeFormula(entry.Name, expression, Compares(expression) && comparisons.Add(entry.Name)));
        }

        return outcomes;
    }
}
