using System.Text.RegularExpressions;
using PdSim.Documents;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Files;

/// <summary>
/// What belongs to a parent's figure and may not suit the one that replaces it: its source, distribution and currency.
/// </summary>
internal static partial class InheritedFigures
{
    /// <summary>Whether a child gives a parameter or a table figures that are not from its parent's source.</summary>
    public static bool OutdatesSource(YamlMap? parent, YamlMap child, string[] path)
    {
        bool Changes(string key) => child[key] is YamlText own && !IsSame(own, parent?[key]);

        // With no value, a parameter has its distribution's mean.
        return path switch
        {
            ["parameters", _] => Changes("value")
                || (child["value"] is YamlNull && parent?["value"] is not null)
                || (Changes("distribution") && (child["value"] ?? parent?["value"]) is null),
            ["tables", _] or ["population", _, "sample"] or ["draws" or "covariances" or "curves", _] => Changes("rows")
                || (child["file"] is YamlText file && PathOf(file) != PathOf(parent?["file"] as YamlText)),
            _ => false,
        };
    }

    /// <param name="files">The model files, in the order of merging.</param>
    /// <param name="root">What they merge to.</param>
    public static IEnumerable<string> Warnings(OrderedDictionary<string, YamlMap> files, YamlMap root) =>
        files.Count == 1
            ? []
            : EntriesOf(root["parameters"])
                .Select(parameter => OfDistribution(parameter, files))
                .Append(OfCurrency(root, files))
                .OfType<string>();

    private static string? OfDistribution(YamlEntry parameter, OrderedDictionary<string, YamlMap> files)
    {
        // Follows the parameter from file to file: what one puts in doubt, a later one may settle.
        YamlText? value = null;
        YamlText? distribution = null;
        string? doubt = null;
        foreach (var written in files.Values.Select(file => (file["parameters"] as YamlMap)?[parameter.Name]))
        {
            if (written is YamlMap map)
            {
                var isNew = map["value"] is YamlText own && !IsSame(own, value);
                value = map["value"] as YamlText ?? value;
                if (map["distribution"] is { } stated)
                {
                    distribution = stated is YamlText { Text: not "fixed" } drawn ? drawn : null;
                    doubt = null;
                }
                else if (isNew && distribution is not null && !Follows(distribution, map))
                {
                    doubt =
                        $"{value!.Location}: \"{parameter.Name}\" has a new value, but keeps the distribution "
                        + $"{distribution.Text} that was set for another at {distribution.Location}. "
                        + "Give it a distribution (with a range, if that needs one), or write distribution: fixed.";
                }
            }
            else if (written is YamlText plain)
            {
                doubt = distribution is null
                    ? doubt
                    : $"{plain.Location}: this plain value of \"{parameter.Name}\" drops the distribution "
                        + $"{distribution.Text} at {distribution.Location}, so it is taken as certain. "
                        + $"Write {{value: {plain.Text}, distribution: ...}}, with fixed if that is meant.";
                value = plain;
                distribution = null;
            }
            else if (written is YamlNull)
            {
                value = null;
                distribution = null;
                doubt = null;
            }
        }

        return doubt;
    }

    // A distribution that is given only a spread is centred on whatever the value is.
    private static bool Follows(YamlText distribution, YamlMap child) =>
        distribution.Text.Contains('=') ? OnlySpread().IsMatch(distribution.Text) : child["range"] is not null;

    private static string? OfCurrency(YamlMap root, OrderedDictionary<string, YamlMap> files)
    {
        var stated = files.Values.Select(file => file["currency"]).OfType<YamlText>().ToList();
        var last = stated.FindLastIndex(currency => Code(currency) != Code(stated[^1]));
        if (last < 0 || root["currency"] is null)
        {
            return null;
        }

        var changed = stated[last + 1];
        var inherited = CostFigures(root)
            .Where(figure => files.IndexOf(figure.Location.File) < files.IndexOf(changed.Location.File))
            .Select(figure => figure.Name)
            .Distinct()
            .ToList();
        return inherited.Count == 0
            ? null
            : $"{changed.Location}: the currency changes from {stated[last].Text.Trim()} to {changed.Text.Trim()}, "
                + $"but the costs still use {PlainText.List(inherited, 5)} as inherited, and nothing is converted. "
                + "Give each amount in the new currency.";
    }

    // The numbers, other than switches, and the tables that the costs may read.
    private static IEnumerable<(string Name, SourceLocation Location)> CostFigures(YamlMap root)
    {
        var pending = new Queue<(string Name, YamlText Text)>(
            EntriesOf(root["costs"]).SelectMany(cost => TextsIn(cost.Value).Select(text => ($"cost.{cost.Name}", text)))
        );
        HashSet<string> seen =
        [
            .. Scenarios.BuiltInNames.All.Keys,
            .. TextsIn(root["states"]).Select(state => state.Text),
            .. EntriesOf(root["traits"]).Concat(EntriesOf(root["groups"])).Select(entry => entry.Name),
            .. EntriesOf(root["attributes"]).Concat(EntriesOf(root["states"])).Select(entry => entry.Name),
            .. new[] { "and", "or", "not" },
        ];
        var readsTables = false;
        while (pending.TryDequeue(out var next))
        {
            if (Amount().IsMatch(next.Text.Text))
            {
                yield return (next.Name, next.Text.Location);
            }

            foreach (var word in Word().Matches(next.Text.Text).Select(match => match.Value).Where(seen.Add))
            {
                var defined = (root["parameters"] as YamlMap)?[word] ?? (root["formulas"] as YamlMap)?[word];
                readsTables |= defined is null;
                var text = (defined is YamlMap map ? map["value"] ?? map["distribution"] : defined) as YamlText;
                for (; text is not null; text = text.Replaced)
                {
                    pending.Enqueue((word, text));
                }
            }
        }

        foreach (var table in readsTables ? EntriesOf(root["tables"]) : [])
        {
            var map = table.Value as YamlMap;
            if ((map?["file"] ?? map?["rows"]) is { } rows)
            {
                yield return ($"the table {table.Name}", rows.Location);
            }
        }
    }

    private static IEnumerable<YamlEntry> EntriesOf(YamlNode? node) => (node as YamlMap)?.Entries ?? [];

    private static IEnumerable<YamlText> TextsIn(YamlNode? node) =>
        node switch
        {
            YamlText text => [text],
            YamlList list => list.Items.SelectMany(TextsIn),
            _ => EntriesOf(node).SelectMany(entry => TextsIn(entry.Value)),
        };

    private static string? PathOf(YamlText? file) =>
        file is null ? null : BundlePath.Beside(file.Location.File, file.Text);

    public static bool IsSame(YamlText own, YamlNode? other) =>
        other is YamlText { Text: var text }
        && (own.Text == text || (double.TryParse(own.Text, out var a) && double.TryParse(text, out var b) && a == b));

    private static string Code(YamlText currency) =>
        currency.Text.Trim().ToUpperInvariant() switch
        {
            "£" => "GBP",
            "€" => "EUR",
            "$" or "US$" => "USD",
            var other => other,
        };

    [GeneratedRegex(@"^\s*\w+\s*\(\s*(?:sd|cv|sdlog)\s*=[^=]*$")]
    private static partial Regex OnlySpread();

    [GeneratedRegex(@"(?<![\w.])(?![01](?![0-9.eE]))\.?[0-9]")]
    private static partial Regex Amount();

    // A name, and not a function or an argument's label.
    [GeneratedRegex(@"\b[\p{L}_]\w*\b(?!\s*(?:\(|=(?!=)))")]
    private static partial Regex Word();
}
