using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>costs</c>, <c>qalys</c> and <c>perspectives</c>.</summary>
internal static class AmountSection
{
    public static List<Category> Read(ParseContext context, YamlMap root, List<Move> moves)
    {
        var indexOfMove = moves.DistinctBy(move => move.Name).ToDictionary(move => move.Name, move => move.Index);
        return
        [
            .. context
                .Map(root["costs"], "costs")
                .Entries.Select(entry => ReadCategory(context, entry, Columns.Cost, indexOfMove)),
            .. context
                .Map(root["qalys"], "qalys")
                .Entries.Select(entry => ReadCategory(context, entry, Columns.Qaly, indexOfMove)),
        ];
    }

    public static OrderedDictionary<string, int[]> ReadPerspectives(
        ParseContext context,
        YamlMap root,
        List<Category> categories
    )
    {
        var indexOf = categories.Index().ToDictionary(entry => entry.Item.Measure, entry => entry.Index);
        var perspectives = new OrderedDictionary<string, int[]>();
        foreach (var entry in context.Map(root["perspectives"], "perspectives").Entries)
        {
            var words = context.Words(entry.Value, $"the perspective \"{entry.Name}\"");
            foreach (var word in words.Where(word => !indexOf.ContainsKey(word.Text) && !context.Diagnostics.IsFull))
            {
                var prefixed = indexOf.Keys.FirstOrDefault(measure =>
                    measure.EndsWith("." + word.Text, StringComparison.Ordinal)
                );
                var hint = prefixed is null
                    ? Spelling.Hint(word.Text, indexOf.Keys)
                    : $"; did you mean \"{prefixed}\"?";
                context.Diagnostics.Add(word.Location, $"there is no category \"{word.Text}\"{hint}");
            }

            perspectives[entry.Name] = [.. words.Select(word => indexOf.GetValueOrDefault(word.Text)).Order()];
        }

        if (perspectives.Count == 0)
        {
            perspectives[Model.AllCategories] = [.. Enumerable.Range(0, categories.Count)];
        }

        var counted = perspectives.Values.SelectMany(indices => indices).ToHashSet();
        context.Diagnostics.Warnings.AddRange(
            categories
                .Where((_, index) => !counted.Contains(index))
                .Select(category =>
                    $"{category.Location}: {category.Measure} is in no perspective, so it is left out of "
                    + $"{(category.IsCost ? Columns.Cost : Columns.Qaly)} and of every ICER. "
                    + $"To count it, write perspectives: {{{perspectives.GetAt(0).Key}: [inherited, "
                    + $"{category.Measure}]}} in a model that extends another, or add it to the list."
                )
        );
        return perspectives;
    }

    /// <summary>Warns of an amount that seems meant for the dead, and that they will not earn.</summary>
    public static IEnumerable<string> NeverEarned(List<Category> categories, StateSpace states)
    {
        var dead = states.All.Where(states.IsDead).Select(states.NameOf).ToHashSet();
        var terms = categories
            .SelectMany(category => category.PerYear.Concat(category.PerCycle))
            .Where(term => !(term.Condition is Name only && dead.Contains(only.Word)));
        foreach (var term in terms)
        {
            // "not dead" and "1 - dead" mean the living, so only sums and products are searched.
            var pending = new Stack<Expression?>([term.Amount, term.Condition]);
            while (pending.TryPop(out var part))
            {
                if (
                    part is OperationCall
                    {
                        Operation: Operation.And or Operation.Or or Operation.Add or Operation.Multiply
                    } joined
                )
                {
                    Array.ForEach(joined.Operands, pending.Push);
                }
                else if (part is Name name && dead.Contains(name.Word))
                {
                    yield return $"{name.Location}: the dead earn nothing here. They earn only under a key that is "
                        + $"exactly their state's name, as in {{{name.Word}: AMOUNT}}; for a cost of dying, "
                        + "use per_move.";
                    break;
                }
            }
        }
    }

    private static Category ReadCategory(
        ParseContext context,
        YamlEntry entry,
        string kind,
        Dictionary<string, int> indexOfMove
    )
    {
        context.IsName(entry.Name, entry.Key.Location, "a category");
        var map = context.Map(
            entry.Value,
            $"the category \"{entry.Name}\"",
            "per_year",
            "per_cycle",
            "per_move",
            "per_entry",
            "overall"
        );
        var perMove = new Dictionary<int, Expression>();
        foreach (var move in context.Map(map["per_move"], "per_move").Entries)
        {
            var amount = context.Expression(move.Value, "an amount");
            if (indexOfMove.TryGetValue(move.Name, out var index))
            {
                perMove[index] = amount;
            }
            else if (!context.Diagnostics.IsFull)
            {
                context.Diagnostics.Add(
                    move.Key.Location,
                    $"there is no move \"{move.Name}\"{Spelling.Hint(move.Name, indexOfMove.Keys)}"
                );
            }
        }

        List<ConditionalAmount> Terms(string key) =>
            map[key] switch
            {
                null => [],
                YamlMap pairs =>
                [
                    .. pairs.Entries.Select(pair => new ConditionalAmount(
                        context.Expression(pair.Key, "a condition"),
                        context.Expression(pair.Value, "an amount")
                    )),
                ],
                var one => [new ConditionalAmount(null, context.Expression(one, key))],
            };

        return new Category(
            $"{kind}.{entry.Name}",
            entry.Key.Location,
            kind == Columns.Cost,
            Terms("per_year"),
            Terms("per_cycle"),
            Terms("per_entry"),
            perMove,
            context.Optional(map["overall"], "overall")
        );
    }
}
