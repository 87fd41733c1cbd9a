namespace PdSim.Modeling;

/// <summary>Reads <c>outcomes</c>. One may use measures and other outcomes, and is listed after those that it uses.</summary>
internal static class OutcomeSection
{
    public static List<OutcomeFormula> Read(Reading reading, YamlMap root, Columns columns)
    {
        HashSet<string> known = [Columns.Cost, Columns.Qaly, .. columns.Measures.Select(measure => measure.Name)];
        var written = new OrderedDictionary<string, Expression>();
        foreach (var entry in reading.Map(root["outcomes"], "outcomes").Entries)
        {
            written[entry.Name] = reading.Expression(entry.Value, $"the outcome \"{entry.Name}\"", isOutcome: true);
            if (reading.IsName(entry.Name, entry.Key.Place, "an outcome") && (Columns.FixedNames.Contains(entry.Name) || !known.Add(entry.Name)))
            {
                reading.Findings.Add(entry.Key.Place, $"\"{entry.Name}\" is already a measure, so it cannot name an outcome");
                written.Remove(entry.Name);
            }
        }

        var comparisons = new HashSet<string>();
        bool Compares(Expression expression) => expression.Parts().Any(part => part is Difference || (part is Name name && comparisons.Contains(name.Word)));

        var outcomes = new List<OutcomeFormula>();
        foreach (var outcome in InOrderOfUse(written, reading.Findings))
        {
            var expression = written[outcome];
            foreach (var name in expression.Parts().OfType<Name>().Where(name => !known.Contains(name.Word) && !reading.HasLostNames && !reading.Findings.IsFull))
            {
                var hint = reading.Definitions.TryGetValue(name.Word, out var other)
                    ? $"; it is a {other.Kind.ToString().ToLowerInvariant()}, and an outcome may use only measures and other outcomes"
                    : Spelling.Hint(name.Word, known);
                reading.Findings.Add(name.Place, $"there is no measure \"{name.Word}\"{hint}");
            }

            foreach (var nested in expression.Parts().OfType<Difference>().Where(difference => Compares(difference.Operand)))
            {
                reading.Findings.Add(nested.Place, "there is no difference of a difference");
            }

            outcomes.Add(new OutcomeFormula(outcome, expression, Compares(expression) && comparisons.Add(outcome)));
        }

        return outcomes;
    }

    // It keeps a stack of its own, since a chain of outcomes can be as long as a file allows.
    private static List<string> InOrderOfUse(OrderedDictionary<string, Expression> written, Findings findings)
    {
        var (order, isListed) = (new List<string>(), new Dictionary<string, bool>());
        var path = new Stack<(string Outcome, Queue<Name> Uses)>();
        void Enter(string outcome)
        {
            if (isListed.TryAdd(outcome, false))
            {
                path.Push((outcome, new(written[outcome].Parts().OfType<Name>().Where(name => written.ContainsKey(name.Word)))));
            }
        }

        foreach (var first in written.Keys)
        {
            Enter(first);
            while (path.TryPeek(out var top))
            {
                if (!top.Uses.TryDequeue(out var used))
                {
                    isListed[top.Outcome] = true;
                    order.Add(path.Pop().Outcome);
                }
                else if (isListed.GetValueOrDefault(used.Word, true))
                {
                    Enter(used.Word);
                }
                else if (!findings.IsFull)
                {
                    findings.Add(used.Place, $"the outcome \"{used.Word}\" is defined in a circle: it needs its own value");
                }
            }
        }

        return order;
    }
}
