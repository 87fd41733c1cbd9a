using PdSim.Documents;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary><c>across: {age: residents}</c>: a key whose values are headers, and the name of the cells below.</summary>
internal sealed record TableAcross(YamlText Key, YamlText Name)
{
    public static TableAcross? Read(ParseContext context, YamlNode? node)
    {
        var entries = context.Map(node, "across").Entries.ToList();
        if (node is YamlMap && entries.Count != 1)
        {
            context.Diagnostics.Add(node.Location, "across takes one key and one name, as in {age: residents}");
        }

        return entries is [var only] && context.Text(only.Value, "the name under across") is { } name
            ? new TableAcross(only.Key, name)
            : null;
    }

    /// <summary>Turns each header that reads as a value of the key into rows.</summary>
    public Table Apply(Table table, TableOptions options, StateSpace states, List<string> warnings)
    {
        var recoded = new LabelMap(
            options.Origin.Recode.Where(column => column.Name.Text == Key.Text).SelectMany(column => column.Labels)
        );
        var isWide = table
            .Headers.Index()
            .ToLookup(
                header => TableKeys.IsValueOf(Key.Text, recoded.Find(header.Item) ?? header.Item, options, states),
                header => header.Index
            );
        var header = new SourceLocation(table.Name, table.HeaderLine);
        if (!isWide[true].Any())
        {
            throw header.Error(
                $"no header reads as a value of \"{Key.Text}\"; the headers are {PlainText.List(table.Headers)}",
                $"It is named under across at {Key.Location}. Give the header's row with range, or recode the headers."
            );
        }

        var named = options.Keys.Concat(options.Origin.Where.Select(filter => filter.Header));
        var used = named.Concat(options.Columns.Values.SelectMany(each => each)).Select(each => each.Text);
        var doubtful = isWide[false]
            .Except(used.Select(table.FindColumn))
            .Where(column => column > isWide[true].First() && table.Headers[column].Any(char.IsAsciiDigit))
            .Select(column => $"\"{table.Headers[column]}\"")
            .ToList();
        if (doubtful.Count > 0)
        {
            warnings.Add(
                $"{header}: across passes over {PlainText.List(doubtful, 3)}, as no value of \"{Key.Text}\". "
                    + "If a header is one, say which with recode."
            );
        }

        return table.Across([.. isWide[true]], Key.Text, Name.Text);
    }
}
