using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>parameters</c>, <c>correlations</c>, <c>formulas</c> and <c>groups</c>.</summary>
internal static class ParameterSection
{
    public static List<Definition> Read(ParseContext context, YamlMap root, Func<string, byte[]?> fileOf)
    {
        var draws = new DrawsSection(context, root, fileOf);
        List<Definition> parameters =
        [
            .. context
                .Map(root["parameters"], "parameters")
                .Entries.Select(entry => context.Define(ReadParameter(context, entry, draws))),
        ];
        draws.Finish();
        return parameters;
    }

    /// <returns>The groups.</returns>
    public static List<Definition> ReadFormulasAndGroups(ParseContext context, YamlMap root)
    {
        foreach (var entry in context.Map(root["formulas"], "formulas").Entries)
        {
            context.Define(ReadFormula(context, entry.Name, entry.Key.Location, entry.Value));
        }

        return
        [
            .. context
                .Map(root["groups"], "groups")
                .Entries.Select(entry =>
                    context.Define(
                        new Definition(entry.Name, DefinitionKind.Group, entry.Key.Location)
                        {
                            Expression = context.Expression(entry.Value, $"the group \"{entry.Name}\""),
                        }
                    )
                ),
        ];
    }

    /// <param name="covariances">The correlations that <c>covariances</c> gives.</param>
    public static Copula ReadCorrelations(
        ParseContext context,
        YamlMap root,
        List<Definition> parameters,
        List<(string A, string B, double)> covariances
    )
    {
        var uncertain = parameters
            .Where(parameter => parameter.Distribution is not null)
            .Select(parameter => parameter.Name)
            .ToHashSet();
        var pairs = covariances.ToList();
        var seen = pairs.SelectMany(pair => new[] { (pair.A, pair.B), (pair.B, pair.A) }).ToHashSet();
        foreach (var item in context.List(root["correlations"], "correlations"))
        {
            if (item is not YamlList { Items: [YamlText a, YamlText b, YamlText written] })
            {
                context.Diagnostics.Add(
                    item.Location,
                    "a correlation is written [a, b, 0.6], inside the list of correlations"
                );
            }
            else if (new[] { a, b }.FirstOrDefault(name => !uncertain.Contains(name.Text)) is { } unknown)
            {
                context.Diagnostics.Add(
                    unknown.Location,
                    $"there is no parameter \"{unknown.Text}\" with a distribution"
                        + $"{Spelling.Hint(unknown.Text, uncertain)}"
                );
            }
            else if (
                new[] { a, b }.FirstOrDefault(name => context.Definitions[name.Text].Distribution?.Draws is not null) is
                { } joint
            )
            {
                context.Diagnostics.Add(
                    joint.Location,
                    $"\"{joint.Text}\" comes from a table of draws, so it cannot be given a correlation",
                    "Columns of one table are correlated already, as their rows are."
                );
            }
            else if (a.Text == b.Text || !seen.Add((a.Text, b.Text)) || !seen.Add((b.Text, a.Text)))
            {
                context.Diagnostics.Add(
                    item.Location,
                    "each pair of different parameters may be given once, "
                        + $"so \"{a.Text}\" and \"{b.Text}\" cannot stand here"
                );
            }
            else if (
                Calculator.Evaluate(context.Expression(written, "a correlation"), _ => double.NaN)
                is > -1
                    and < 1
                    and var correlation
            )
            {
                pairs.Add((a.Text, b.Text, correlation));
            }
            else
            {
                context.Diagnostics.Add(
                    written.Location,
                    $"a correlation must be a number between -1 and 1, and it is {written.Text}",
                    "To make two parameters move as one, define one by the other."
                );
            }
        }

        if (seen.DistinctBy(pair => pair.Item1).Count() > Limits.CorrelatedParameters)
        {
            throw (root["correlations"] ?? root["covariances"])!.Location.Error(
                $"at most {Limits.CorrelatedParameters:N0} parameters may be correlated"
            );
        }

        if (Copula.Of(pairs) is { } copula)
        {
            return copula;
        }

        context.Diagnostics.Add(
            (root["correlations"] ?? root["covariances"])!.Location,
            "these correlations cannot all hold: their matrix is not positive definite",
            "A pair that is not listed has a correlation of 0."
        );
        return Copula.None;
    }

    private static Definition ReadFormula(ParseContext context, string name, SourceLocation location, YamlNode node)
    {
        var expression = context.Expression(node, $"the formula \"{name}\"");
        var replaced =
            node is YamlText { Replaced: { } parent } && expression.Parts().Any(part => (part as Name)?.Word == name)
                ? ReadFormula(context, name, parent.Location, parent)
                : null;
        return new Definition(name, DefinitionKind.Formula, location) { Expression = expression, Replaced = replaced };
    }

    private static Definition ReadParameter(ParseContext context, YamlEntry entry, DrawsSection draws)
    {
        var location = entry.Key.Location;
        var what = $"the parameter \"{entry.Name}\"";
        if (entry.Value is not YamlMap)
        {
            return new Definition(entry.Name, DefinitionKind.Parameter, location)
            {
                Expression = context.Expression(entry.Value, what),
            };
        }

        var faultsBefore = context.Diagnostics.Reports;
        var map = context.Map(entry.Value, what, "value", "range", "distribution", "source", "label", "confidential");
        var value = context.Optional(map["value"], "value");
        var range = ReadRange(context, map["range"]);
        var distribution = context.Text(map["distribution"], "distribution") is { } written
            ? context.Diagnostics.Try(() => draws.Parse(written))
            : null;
        if (distribution is { Draws: null })
        {
            context.Diagnostics.Warn(DoubtfulArithmetic.CommaWarning(distribution.Text, distribution.Location));
        }

        if (
            context.Diagnostics.Reports == faultsBefore
            && value is null
            && distribution is null or { NeedsValue: true }
        )
        {
            context.Diagnostics.Add(
                location,
                $"{what} needs a value, or a distribution that has a mean of its own",
                "A mapping replaces a parent's plain number, so repeat the value here."
            );
        }
        else if (context.Diagnostics.Reports == faultsBefore && distribution is { NeedsRange: true } && range is null)
        {
            context.Diagnostics.Add(
                distribution.Location,
                $"{distribution.Text} alone takes its spread from a range, and {what} has none",
                "Give it a range, or give the distribution its arguments."
            );
        }

        return new Definition(entry.Name, DefinitionKind.Parameter, location)
        {
            Expression = value,
            Range = range,
            Distribution = distribution,
            Source = context.Text(map["source"], "source")?.Text.Trim(),
        };
    }

    private static ValueRange? ReadRange(ParseContext context, YamlNode? node)
    {
        if (node is YamlList { Items: [var low, var high] })
        {
            return new ValueRange(
                context.Expression(low, "a range's low end"),
                context.Expression(high, "a range's high end")
            );
        }

        if (node is not (null or YamlMissing))
        {
            context.Diagnostics.Add(
                node.Location,
                "a range is written [low, high]",
                "Write numbers with a decimal point and no thousands separator."
            );
        }

        return null;
    }
}
