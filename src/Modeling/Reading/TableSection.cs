using System.Text.RegularExpressions;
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
            context.UsedNames.UnionWith(table.Keys.Concat(table.Spread ?? []).Select(word => word.Text));
            context.UsedNames.UnionWith(
                Word()
                    .Matches(string.Concat(table.Origin.Rows?.Text.SkipWhile(letter => letter != '\n') ?? ""))
                    .Select(word => word.Value)
            );
        }

        var wanted = context
            .UsedNames.Where(name => !context.Definitions.ContainsKey(name) && !BuiltInNames.IsReserved(name))
            .ToLookup(HeaderRow.Key);
        Table Open(TableOptions table)
        {
            var opened = table.Origin.Open(ExpectedHeaders(table, wanted), fileOf, isWide: table.Across is not null);
            return table.Origin.Select(
                table.Across?.Apply(opened, table, states, context.Diagnostics.Warnings) ?? opened
            );
        }

        var tables = options
            .Select(table =>
                table is null
                    ? null
                    : context.Diagnostics.Try(() =>
                        new TableLoader(context, table, Open(table), states, baseline).Load(wanted)
                    )
            )
            .ToList();
        context.HasLostNames |= tables.Contains(null);
        return [.. tables.OfType<LookupTable>()];
    }

    private static IEnumerable<string> ExpectedHeaders(TableOptions options, ILookup<string, string> wanted) =>
        options
            .Keys.Select(key => key.Text)
            .Where(key => !options.Columns.ContainsKey(key) && key != options.Across?.Key.Text)
            .Concat(
                options.Columns.Count == 0 && options.Across is null
                    ? wanted.Select(names => names.First()).Take(200)
                    : []
            );

    [GeneratedRegex(@"[\p{L}_]\w*")]
    private static partial Regex Word();
}
