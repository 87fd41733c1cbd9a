namespace PdSim.Modeling;

/// <summary>Reads <c>costs</c>, <c>qalys</c> and <c>perspectives</c>.</summary>
internal static class AmountSection
{
    public static List<Category> Read(Reading reading, YamlMap root, List<Move> moves)
    {
        var indexOfMove = moves.DistinctBy(move => move.Name).ToDictionary(move => move.Name, move => move.Index);
        return
        [
            .. reading.Map(root["costs"], "costs").Entries.Select(entry => ReadCategory(reading, entry, Columns.Cost, indexOfMove)),
            .. reading.Map(root["qalys"], "qalys").Entries.Select(entry => ReadCategory(reading, entry, Columns.Qaly, indexOfMove)),
        ];
    }

    public static OrderedDictionary<string, int[]> ReadPerspectives(Reading reading, YamlMap root, List<Category> categories)
    {
        var indexOf = categories.Index().ToDictionary(entry => entry.Item.Measure, entry => entry.Index);
        var perspectives = new OrderedDictionary<string, int[]>();
        foreach (var entry in reading.Map(root["perspectives"], "perspectives").Entries)
        {
            var words = reading.Words(entry.Value, $"the perspective \"{entry.Name}\"");
            foreach (var word in words.Where(word => !indexOf.ContainsKey(word.Text) && !reading.Findings.IsFull))
            {
                var prefixed = indexOf.Keys.FirstOrDefault(measure => measure.EndsWith("." + word.Text, StringComparison.Ordinal));
                reading.Findings.Add(word.Place, $"there is no category \"{word.Text}\"{(prefixed is null ? Spelling.Hint(word.Text, indexOf.Keys) : $"; did you mean \"{prefixed}\"?")}");
            }

            perspectives[entry.Name] = [.. words.Select(word => indexOf.GetValueOrDefault(word.Text)).Order()];
        }

        if (perspectives.Count == 0)
        {
            perspectives[Model.AllCategories] = [.. Enumerable.Range(0, categories.Count)];
        }

        var counted = perspectives.Values.SelectMany(indices => indices).ToHashSet();
        reading.Findings.Warnings.AddRange(categories.Where((_, index) => !counted.Contains(index)).Select(category =>
            $"{category.Place}: {category.Measure} is in no perspective, so it is left out of {(category.IsCost ? Columns.Cost : Columns.Qaly)} and of every ICER. "
            + $"To count it, write perspectives: {{{perspectives.GetAt(0).Key}: [inherited, {category.Measure}]}} in a model that extends another, or add it to the list."));
        return perspectives;
    }

    /// <summary>Warns of an amount that seems meant for the dead, and that they will not earn.</summary>
    public static IEnumerable<string> NeverEarned(List<Category> categories, StateSpace states)
    {
        var dead = states.All.Where(states.IsDead).Select(states.NameOf).ToHashSet();
        foreach (var term in categories.SelectMany(category => category.PerYear.Concat(category.PerCycle)).Where(term => !(term.Condition is Name only && dead.Contains(only.Word))))
        {
            // "not dead" and "1 - dead" mean the living, so only sums and products are searched.
            var pending = new Stack<Expression?>([term.Amount, term.Condition]);
            while (pending.TryPop(out var part))
            {
                if (part is Applied { Operation: Operation.And or Operation.Or or Operation.Add or Operation.Multiply } joined)
                {
                    Array.ForEach(joined.Operands, pending.Push);
                }
                else if (part is Name name && dead.Contains(name.Word))
                {
                    yield return $"{name.Place}: the dead earn nothing here. They earn only under a key that is exactly their state's name, as in {{{name.Word}: AMOUNT}}; for a cost of dying, use per_move.";
                    break;
                }
            }
        }
    }

    private static Category ReadCategory(Reading reading, YamlEntry entry, string kind, Dictionary<string, int> indexOfMove)
    {
        reading.IsName(entry.Name, entry.Key.Place, "a category");
        var map = reading.Map(entry.Value, $"the category \"{entry.Name}\"", "per_year", "per_cycle", "per_move", "per_entry", "overall");
        var perMove = new Dictionary<int, Expression>();
        foreach (var move in reading.Map(map["per_move"], "per_move").Entries)
        {
            var amount = reading.Expression(move.Value, "an amount");
            if (indexOfMove.TryGetValue(move.Name, out var index))
            {
                perMove[index] = amount;
            }
            else if (!reading.Findings.IsFull)
            {
                reading.Findings.Add(move.Key.Place, $"there is no move \"{move.Name}\"{Spelling.Hint(move.Name, indexOfMove.Keys)}");
            }
        }

        List<Term> Terms(string key) => map[key] switch
        {
            null => [],
            YamlMap pairs => [.. pairs.Entries.Select(pair => new Term(reading.Expression(pair.Key, "a condition"), reading.Expression(pair.Value, "an amount")))],
            var one => [new Term(null, reading.Expression(one, key))],
        };

        return new Category($"{kind}.{entry.Name}", entry.Key.Place, kind == Columns.Cost, Terms("per_year"), Terms("per_cycle"), Terms("per_entry"), perMove, reading.Optional(map["overall"], "overall"));
    }
}
