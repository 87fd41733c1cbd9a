using System.Text.RegularExpressions;
using PdSim.Modeling.Files;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>Reads <c>tables</c>, and defines a name for each column.</summary>
internal static partial class TableSection
{
    public static List<LookupTable> Read(
        ParseContext context,
        YamlMap root,
        StateSpace states,
        Intake baseline,
        Func<string, byte[]?> fileOf
    )
    {
        var options = context
            .Map(root["tables"], "tables")
            .Entries.Select(entry => TableOptions.Read(context, entry))
            .ToList();
        foreach (var table in options.OfType<TableOptions>())
        {
            context.UsedNames.UnionWith(table.Keys.Concat(table.Spread).Select(word => word.Text));
            context.UsedNames.UnionWith(
                Word()
                    .Matches(string.Concat(table.Rows?.Text.SkipWhile(letter => letter != '\n') ?? ""))
                    .Select(word => word.Value)
            );
        }

        var wanted = context
            .UsedNames.Where(name => !context.Definitions.ContainsKey(name) && !BuiltInNames.IsReserved(name))
            .ToLookup(HeaderRow.Key);
        var tables = options
            .Select(table =>
                table is null
                    ? null
                    : context.Diagnostics.Try(() =>
                        new TableLoader(context, table, Open(table, wanted, fileOf), states, baseline).Load(wanted)
                    )
            )
            .ToList();
        context.HasLostNames |= tables.Contains(null);
        return [.. tables.OfType<LookupTable>()];
    }

    private static Table Open(TableOptions options, ILookup<string, string> wanted, Func<string, byte[]?> fileOf)
    {
        string[] headers =
        [
            .. options.Keys.Select(key => key.Text).Where(key => !options.Columns.ContainsKey(key)),
            .. options.Columns.Values.SelectMany(each => each).Select(header => header.Text),
            .. options.Where.Select(filter => filter.Header.Text),
            .. options.Columns.Count == 0 ? wanted.Select(names => names.First()).Take(200) : [],
        ];
        if (options.Rows is { } rows)
        {
            return TableReader.ReadText(rows.Location.File, rows.Text, rows.Location.Line, headers);
        }

        var (written, sheet) = TableReader.SplitSheet(options.File!.Text);
        var file = BundlePath.Beside(options.File.Location.File, written);
        var content = fileOf(file)
            ?? throw options.File.Location.Error(
                $"there is no file \"{written}\"",
                "A table's path starts from the folder of the model file that names it."
            );
        return content.Length <= Limits.TableBytes
            ? TableReader.Read(sheet is null ? file : $"{file}#{sheet}", content, headers)
            : throw new SourceLocation(file).Error("a table may be at most 50 MB");
    }

    [GeneratedRegex(@"[\p{L}_]\w*")]
    private static partial Regex Word();
}
