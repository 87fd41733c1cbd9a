using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>
/// Reads <c>outcomes</c>. One may use measures and other outcomes, and is listed after those that it uses.
/// </summary>
internal static class OutcomeSection
{
    public static List<OutcomeFormula> Read(ParseContext context, YamlMap root, Columns columns)
    {
        HashSet<string> known = [Columns.Cost, Columns.Qaly, .. columns.Measures.Select(measure => measure.Name)];
        var written = new OrderedDictionary<string, Expression>();
        foreach (var entry in context.Map(root["outcomes"], "outcomes").Entries)
        {
            written[entry.Name] = context.Expression(
                entry.Value,
                $"the outcome \"{entry.Name}\"",
                ExpressionPlace.Outcome
            );
            if (
                context.IsName(entry.Name, entry.Key.Location, "an outcome")
                && (Columns.FixedNames.Contains(entry.Name) || !known.Add(entry.Name))
            )
            {
                context.Diagnostics.Add(
                    entry.Key.Location,
                    $"\"{entry.Name}\" is already a measure, so it cannot name an outcome"
                );
                written.Remove(entry.Name);
            }
        }

        var comparisons = new HashSet<string>();
        bool Compares(Expression expression) =>
            expression
                .Parts()
                .Any(part => part is Difference || (part is Name name && comparisons.Contains(name.Word)));

        var outcomes = new List<OutcomeFormula>();
        foreach (var outcome in InOrderOfUse(written, context.Diagnostics))
        {
            var expression = written[outcome];
            foreach (
                var name in expression
                    .Parts()
                    .OfType<Name>()
                    .Where(name => !known.Contains(name.Word) && !context.HasLostNames && !context.Diagnostics.IsFull)
            )
            {
                var hint = context.Definitions.TryGetValue(name.Word, out var other)
                    ? $"; it is {other.Described}, " + "and an outcome may use only measures and other outcomes"
                    : Spelling.Hint(name.Word, known);
                context.Diagnostics.Add(name.Location, $"there is no measure \"{name.Word}\"{hint}");
            }

            foreach (
                var nested in expression.Parts().OfType<Difference>().Where(difference => Compares(difference.Operand))
            )
            {
                context.Diagnostics.Add(nested.Location, "there is no difference of a difference");
            }

            var isComparison = Compares(expression);
            if (isComparison)
            {
                comparisons.Add(outcome);
            }

            outcomes.Add(new OutcomeFormula(outcome, expression, isComparison));
        }

        return outcomes;
    }

    // It keeps a stack of its own, since a chain of outcomes can be as long as a file allows.
    private static List<string> InOrderOfUse(OrderedDictionary<string, Expression> written, Diagnostics diagnostics)
    {
        var order = new List<string>();
        var isListed = new Dictionary<string, bool>();
        var path = new Stack<(string Outcome, Queue<Name> Uses)>();
        void Enter(string outcome)
        {
            if (isListed.TryAdd(outcome, false))
            {
                var uses = written[outcome].Parts().OfType<Name>().Where(name => written.ContainsKey(name.Word));
                path.Push((outcome, new Queue<Name>(uses)));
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
                else if (!diagnostics.IsFull)
                {
                    diagnostics.Add(
                        used.Location,
                        $"the outcome \"{used.Word}\" is defined in a circle: it needs its own value"
                    );
                }
            }
        }

        return order;
    }
}
