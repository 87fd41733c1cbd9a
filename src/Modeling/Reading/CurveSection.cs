using PdSim.Modeling.Curves;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>curves</c>.</summary>
internal static class CurveSection
{
    private const int LongestList = 200;
    private static readonly string[] OptionalNumbers = ["cure", "until"];

    // In the order of CurveFamily.
    private static readonly OrderedDictionary<string, string[]> RequiredKeys = new()
    {
        ["exponential"] = ["rate"],
        ["weibull"] = ["shape", "scale"],
        ["weibull-ph"] = ["shape", "scale"],
        ["gompertz"] = ["shape", "rate"],
        ["lognormal"] = ["meanlog", "sdlog"],
        ["loglogistic"] = ["shape", "scale"],
        ["gamma"] = ["shape", "rate"],
        ["gengamma"] = ["mu", "sigma", "q"],
        ["spline"] = ["knots", "gamma"],
        ["piecewise"] = ["times", "rates"],
        ["kaplan-meier"] = [],
    };

    private static readonly OrderedDictionary<string, double> YearsInAUnit = new()
    {
        ["years"] = 1,
        ["months"] = 1.0 / 12,
        ["weeks"] = 7 / 365.25,
        ["days"] = 1 / 365.25,
    };

    public static List<Definition> Read(ParseContext context, YamlMap root, Func<string, byte[]?> fileOf)
    {
        var curves = new List<Definition>();
        foreach (var entry in context.Map(root["curves"], "curves").Entries)
        {
            context.IsName(entry.Name, entry.Key.Location, "a curve");
            var expression = entry.Value is YamlMap map
                ? context.Diagnostics.Try(() => ReadFamily(context, entry, map, fileOf))
                : ReadChoice(context, entry.Value);
            var curve = new Definition(CurveNames.KeyOf(entry.Name), DefinitionKind.Curve, entry.Key.Location)
            {
                Expression = expression ?? ParseContext.Constant(entry.Key.Location, 0),
                Source = ((entry.Value as YamlMap)?["source"] as YamlText)?.Text.Trim(),
            };
            context.Definitions[curve.Name] = curve;
            curves.Add(curve);
        }

        return curves;
    }

    /// <summary>Reads a curve's name, or <c>if(condition, curve, curve)</c>.</summary>
    public static Expression ReadChoice(ParseContext context, YamlNode node)
    {
        var faultsBefore = context.Diagnostics.Count;
        var written = context.Expression(node, "a curve");
        var isRead = node is YamlText && context.Diagnostics.Count == faultsBefore;
        return (isRead ? context.Diagnostics.Try(() => CurveNames.AsCurve(written)) : null)
            ?? ParseContext.Constant(node.Location, 0);
    }

    private static Curve? ReadFamily(ParseContext context, YamlEntry entry, YamlMap map, Func<string, byte[]?> fileOf)
    {
        var what = $"the curve \"{entry.Name}\"";
        if (context.Text(context.Required(map, "family", what), "family") is not { } written)
        {
            return null;
        }
        if (!RequiredKeys.TryGetValue(written.Text, out var required, out var index))
        {
            throw written.Location.Error(
                $"there is no family \"{written.Text}\"{Spelling.Hint(written.Text, RequiredKeys.Keys)}",
                $"The families are {string.Join(", ", RequiredKeys.Keys)}."
            );
        }

        var family = (CurveFamily)index;
        string[] optional = family switch
        {
            CurveFamily.Spline => ["scale"],
            CurveFamily.KaplanMeier => ["file", "rows", "until", "then"],
            _ => [],
        };
        context.Map(
            map,
            $"{what}, of the {written.Text} family,",
            [.. required, .. optional, "family", "unit", "cure", "source"]
        );
        var keys = new OrderedDictionary<string, Expression[]>();
        foreach (var key in required.Concat(OptionalNumbers.Where(key => map[key] is not null)))
        {
            var node = context.Required(map, key, what);
            var isList = family is CurveFamily.Spline or CurveFamily.Piecewise && required.Contains(key);
            keys[key] = isList
                ? [.. context.List(node, key).Select(item => context.Expression(item, key))]
                : [context.Expression(node, key)];
        }

        if (map["then"] is { } then)
        {
            keys["then"] = [ReadChoice(context, then)];
        }
        if (family is CurveFamily.Spline or CurveFamily.Piecewise)
        {
            CheckLists(entry, required, keys, fewest: family == CurveFamily.Spline ? 2 : 1);
        }

        var unit = YearsInAUnit.GetAt(context.Choice(map["unit"], "unit", [.. YearsInAUnit.Keys])).Value;
        return new Curve(entry.Key.Location, entry.Name, family, keys)
        {
            Text = Describe(map, written),
            Unit = unit,
            Scale =
                family == CurveFamily.Spline
                    ? (SplineScale)context.Choice(map["scale"], "scale", "hazard", "odds", "normal")
                    : default,
            Steps =
                family == CurveFamily.KaplanMeier
                    ? KaplanMeierSteps.Read(
                        entry.Name,
                        NamedFile.Open(context, map, what, KaplanMeierSteps.Headers, fileOf),
                        unit,
                        entry.Key.Location,
                        context.Diagnostics
                    )
                    : null,
        };
    }

    private static void CheckLists(
        YamlEntry entry,
        string[] names,
        OrderedDictionary<string, Expression[]> keys,
        int fewest
    )
    {
        var first = keys[names[0]].Length;
        var second = keys[names[1]].Length;
        if (first != second || first < fewest || first > LongestList)
        {
            throw entry.Key.Location.Error(
                $"{names[0]} and {names[1]} must be lists of one length, from {fewest} to {LongestList}, and "
                    + $"they have {first} and {second}"
            );
        }
    }

    private static string Describe(YamlMap map, YamlText family)
    {
        static string? TextOf(YamlNode node) =>
            node is YamlList list
                ? $"[{string.Join(", ", list.Items.Select(TextOf))}]"
                : (node as YamlText)?.Text.Trim();
        var keys = map.Entries.Where(key => key.Name is not ("family" or "rows" or "source"));
        return $"{family.Text}({string.Join(", ", keys.Select(key => $"{key.Name}={TextOf(key.Value)}"))})";
    }
}
