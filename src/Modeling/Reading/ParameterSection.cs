namespace PdSim.Modeling;

/// <summary>Reads <c>parameters</c>, <c>correlations</c>, <c>formulas</c> and <c>groups</c>.</summary>
internal static class ParameterSection
{
    public static List<Definition> Read(Reading reading, YamlMap root) =>
        [.. reading.Map(root["parameters"], "parameters").Entries.Select(entry => reading.Define(ReadParameter(reading, entry)))];

    /// <returns>The groups.</returns>
    public static List<Definition> ReadFormulasAndGroups(Reading reading, YamlMap root)
    {
        foreach (var entry in reading.Map(root["formulas"], "formulas").Entries)
        {
            reading.Define(ReadFormula(reading, entry.Name, entry.Key.Place, entry.Value));
        }

        return
        [
            .. reading.Map(root["groups"], "groups").Entries.Select(entry =>
                reading.Define(new Definition(entry.Name, DefinitionKind.Group, entry.Key.Place) { Expression = reading.Expression(entry.Value, $"the group \"{entry.Name}\"") })),
        ];
    }

    public static Copula ReadCorrelations(Reading reading, YamlMap root, List<Definition> parameters)
    {
        var uncertain = parameters.Where(parameter => parameter.Distribution is not null).Select(parameter => parameter.Name).ToHashSet();
        var pairs = new List<(string A, string B, double)>();
        var seen = new HashSet<(string, string)>();
        foreach (var item in reading.List(root["correlations"], "correlations"))
        {
            if (item is not YamlList { Items: [YamlText a, YamlText b, YamlText written] })
            {
                reading.Findings.Add(item.Place, "a correlation is written [a, b, 0.6], inside the list of correlations");
            }
            else if (new[] { a, b }.FirstOrDefault(name => !uncertain.Contains(name.Text)) is { } unknown)
            {
                reading.Findings.Add(unknown.Place, $"there is no parameter \"{unknown.Text}\" with a distribution{Spelling.Hint(unknown.Text, uncertain)}");
            }
            else if (a.Text == b.Text || !seen.Add((a.Text, b.Text)) || !seen.Add((b.Text, a.Text)))
            {
                reading.Findings.Add(item.Place, $"each pair of different parameters may be given once, so \"{a.Text}\" and \"{b.Text}\" cannot stand here");
            }
            else if (Calculator.Evaluate(reading.Expression(written, "a correlation"), _ => double.NaN) is var correlation && Math.Abs(correlation) < 1)
            {
                pairs.Add((a.Text, b.Text, correlation));
            }
            else
            {
                reading.Findings.Add(written.Place, $"a correlation must be a number between -1 and 1, and it is {written.Text}", "To make two parameters move as one, define one by the other.");
            }
        }

        if (seen.DistinctBy(pair => pair.Item1).Count() > Limits.CorrelatedParameters)
        {
            throw root["correlations"]!.Place.Error($"at most {Limits.CorrelatedParameters:N0} parameters may be correlated");
        }

        if (Copula.Of(pairs) is { } copula)
        {
            return copula;
        }

        reading.Findings.Add(root["correlations"]!.Place, "these correlations cannot all hold: their matrix is not positive definite", "A pair that is not listed has a correlation of 0.");
        return Copula.None;
    }

    private static Definition ReadFormula(Reading reading, string name, Place place, YamlNode node)
    {
        var expression = reading.Expression(node, $"the formula \"{name}\"");
        var replaced = node is YamlText { Replaced: { } parent } && expression.Parts().Any(part => (part as Name)?.Word == name) ? ReadFormula(reading, name, parent.Place, parent) : null;
        return new Definition(name, DefinitionKind.Formula, place) { Expression = expression, Replaced = replaced };
    }

    private static Definition ReadParameter(Reading reading, YamlEntry entry)
    {
        var (place, what) = (entry.Key.Place, $"the parameter \"{entry.Name}\"");
        if (entry.Value is not YamlMap)
        {
            return new Definition(entry.Name, DefinitionKind.Parameter, place) { Expression = reading.Expression(entry.Value, what) };
        }

        var faultsBefore = reading.Findings.Count;
        var map = reading.Map(entry.Value, what, "value", "range", "distribution", "source");
        var value = reading.Optional(map["value"], "value");
        var range = ReadRange(reading, map["range"]);
        var distribution = reading.Text(map["distribution"], "distribution") is { } written ? reading.Findings.Try(() => DistributionParser.Parse(written)) : null;
        if (reading.Findings.Count == faultsBefore && value is null && distribution is null or { NeedsValue: true })
        {
            reading.Findings.Add(place, $"{what} needs a value, or a distribution that has a mean of its own", "A mapping replaces a parent's plain number, so repeat the value here.");
        }
        else if (reading.Findings.Count == faultsBefore && distribution is { NeedsRange: true } && range is null)
        {
            reading.Findings.Add(distribution.Place, $"{distribution.Text} alone takes its spread from a range, and {what} has none", "Give it a range, or give the distribution its arguments.");
        }

        return new Definition(entry.Name, DefinitionKind.Parameter, place)
        {
            Expression = value,
            Range = range,
            Distribution = distribution,
            Source = reading.Text(map["source"], "source")?.Text.Trim(),
        };
    }

    private static ValueRange? ReadRange(Reading reading, YamlNode? node)
    {
        if (node is YamlList { Items: [var low, var high] })
        {
            return new ValueRange(reading.Expression(low, "a range's low end"), reading.Expression(high, "a range's high end"));
        }

        if (node is not (null or YamlMissing))
        {
            reading.Findings.Add(node.Place, "a range is written [low, high]", "Write numbers with a decimal point and no thousands separator.");
        }

        return null;
    }
}
