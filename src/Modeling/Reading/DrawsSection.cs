using System.Text.RegularExpressions;
using PdSim.Documents;
using PdSim.Modeling.Distributions;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;
using PdSim.Numerics.Distributions;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>draws</c>, and the distributions that take a column of one of its tables.</summary>
internal sealed partial class DrawsSection(ParseContext context, YamlMap root, Func<string, byte[]?> fileOf)
{
    private readonly Dictionary<string, YamlMap> written = context
        .Map(root["draws"], "draws")
        .Entries.ToDictionary(
            entry => entry.Name,
            entry => context.Map(entry.Value, $"the draws \"{entry.Name}\"", [.. RowSource.Keys, "source"])
        );

    private readonly Dictionary<string, Table> opened = [];

    /// <summary>Reads a distribution of any family; null for <c>fixed</c>.</summary>
    public Distribution? Parse(YamlText distribution)
    {
        if (!Start().IsMatch(distribution.Text))
        {
            return DistributionParser.Parse(distribution);
        }

        var call = Call().Match(distribution.Text);
        var given = call.Groups["key"]
            .Captures.Zip(call.Groups["label"].Captures, (key, label) => (Key: key.Value, Label: label.Value.Trim()))
            .OrderBy(argument => argument.Key, StringComparer.Ordinal)
            .ToList();
        if (given is not [("column", var header), ("table", var name)])
        {
            throw distribution.Location.Error(
                $"\"{distribution.Text}\" is not a form of draws",
                "Write draws(table=NAME, column=HEADER), with 'single quotes' round an unusual header."
            );
        }

        var column = Column(name, header, distribution.Location);
        var mean = ParseContext.Constant(distribution.Location, column.Fitted.Mean);
        return new Distribution(
            distribution.Location,
            distribution.Text.Trim(),
            DistributionFamily.Draws,
            new Dictionary<string, Expression> { ["mean"] = mean },
            null
        )
        {
            Draws = column,
        };
    }

    /// <summary>Passes on what was noticed in the tables, once their cells have been read.</summary>
    public void Finish() => context.Diagnostics.Warnings.AddRange(opened.Values.SelectMany(RowSource.Warnings));

    [GeneratedRegex(@"^\s*draws\b")]
    private static partial Regex Start();

    // A sampler's headers look like d[2] or beta[1,3].
    [GeneratedRegex(
        """^\s*draws\s*\((?:\s*(?<key>\w+)\s*=\s*(?>'(?<label>[^']*)'|"(?<label>[^"]*)"|(?<label>(?:\[[^\]]*\]|[^,()\[])+))\s*,?)+\)\s*$"""
    )]
    private static partial Regex Call();

    private DrawsColumn Column(string name, string header, SourceLocation location)
    {
        var table = Open(name, header, location);
        var column = table.FindColumn(header);
        if (column < 0)
        {
            throw location.Error($"{table.Name} has no column \"{header}\"{Spelling.Hint(header, table.Headers)}");
        }

        double Number(int row) =>
            table.IsMissing(row, column)
                ? throw table.Fault(row, column, $"\"{header}\" is missing in this row, and every draw needs it")
            : table.TryNumber(row, column, out var value) ? value
            : throw table.Fault(row, column, $"\"{table.Cell(row, column)}\" under \"{header}\" is not a number");
        return new DrawsColumn(name, [.. Enumerable.Range(0, table.RowCount).Select(Number)]);
    }

    private Table Open(string name, string header, SourceLocation location)
    {
        if (opened.TryGetValue(name, out var known))
        {
            return known;
        }

        var map = written.GetValueOrDefault(name)
            ?? throw location.Error($"there is no table \"{name}\" under draws{Spelling.Hint(name, written.Keys)}");
        var table = NamedFile.Load(context, map, $"the table of draws \"{name}\"", [header], fileOf);
        return opened[name] =
            table.RowCount >= 2
                ? table
                : throw map.Location.Error(
                    $"a table of draws needs at least 2 rows, and \"{name}\" has "
                        + $"{PlainText.Count(table.RowCount, "row")}"
                );
    }
}
