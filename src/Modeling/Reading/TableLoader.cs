using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>Fits one file's rows and columns to the table that a model describes.</summary>
internal sealed class TableLoader(
    ParseContext context,
    TableOptions options,
    Table table,
    StateSpace states,
    Intake baseline
)
{
    private static readonly string[] EachAge = ["perage", "peryearofage", "eachage"];

    private readonly TableGaps gaps = new(context, options, table, states);

    public LookupTable Load(ILookup<string, string> wanted)
    {
        var all = AllRows();
        var keyColumns = options
            .Keys.Select(key => key.Text == "sex" && options.HasColumnsBySex ? -1 : KeyColumn(key))
            .ToArray();
        var isChosen = options.Columns.Count > 0 || options.Across is not null;
        List<ValueColumn> offered = [.. isChosen ? ChosenColumns() : OtherColumns(keyColumns, wanted)];
        int[] forWomen = [.. offered.Where(column => column.IsNeeded).Select(column => column.Female)];
        int[] forMen = [.. offered.Where(column => column.IsNeeded).Select(column => column.Male)];
        var rows = gaps.Without(all, keyColumns, row => row.Sex == Sex.Male ? forMen : forWomen);
        var keys = new TableKeys(options, table, states, keyColumns, rows);
        var columns = offered
            .Select(column => (column.Name, column.Location, Cells: ReadCells(column, rows)))
            .Where(column => column.Cells is not null)
            .ToList();
        if (columns.Count == 0)
        {
            throw new SourceLocation(table.Name, table.HeaderLine).Error(
                $"the table \"{options.Name}\" has no column of values beside its keys"
            );
        }

        var summary = new TableSummary
        {
            Name = options.Name,
            File = options.Origin.File?.Text,
            Keys = [.. options.Keys.Select(key => key.Text)],
            Columns = [.. columns.Select(column => column.Name)],
            Rows = rows.DistinctBy(row => row.Row).Count(),
            Source = options.Source,
        };
        var lookup = new LookupTable(
            options.Name,
            options.Location,
            keys.Words,
            keys.Numbers,
            keys.BuildParts(),
            summary
        )
        {
            LeftOut = gaps.Sentence,
            AgeBands = keys.BandsOf(BuiltInNames.Age),
            Spread = options.Spread?.ConvertAll(word => word.Text) ?? (offered.Exists(SaysEachAge) ? [] : null),
        };
        foreach (var word in options.Spread ?? [])
        {
            Spread(
                word,
                columns.Find(column => column.Name == word.Text).Cells
                    ?? throw word.Location.Error(
                        $"the table has no column \"{word.Text}\" to spread{Spelling.Hint(word.Text, summary.Columns)}"
                    ),
                keys
            );
        }

        columns.ForEach(column =>
            context.Define(
                new Definition(column.Name, DefinitionKind.Column, column.Location)
                {
                    Column = new TableColumn(lookup, column.Cells!.Numbers, column.Cells.Expressions),
                }
            )
        );
        context.Diagnostics.Warnings.AddRange(RowSource.Warnings(table).Append(gaps.Sentence).OfType<string>());
        return lookup;
    }

    private List<TableRow> AllRows()
    {
        var rows = Enumerable.Range(0, table.RowCount);
        return table.RowCount == 0
                ? throw new SourceLocation(table.Name, table.HeaderLine).Error(
                    $"the table \"{options.Name}\" has a header but no rows"
                )
            : options.HasColumnsBySex
                ? [.. rows.SelectMany(row => new TableRow[] { new(row, Sex.Female), new(row, Sex.Male) })]
            : [.. rows.Select(row => new TableRow(row, Sex.Female))];
    }

    private bool SaysEachAge(ValueColumn column) =>
        HeaderRow.Key(table.Headers[column.Female]) is var header && EachAge.Any(header.EndsWith);

    private int KeyColumn(YamlText key) =>
        options.Columns.GetValueOrDefault(key.Text) switch
        {
            null => Find(key),
            [var header] => Find(header),
            var headers => throw headers[0].Location.Error($"the key \"{key.Text}\" cannot have a column for each sex"),
        };

    private int Find(YamlText header) => RowSource.Find(table, header);

    private IEnumerable<ValueColumn> ChosenColumns() =>
        options
            .Columns.Concat(options.Across is { Name: var name } ? [new(name.Text, [name])] : [])
            .Where(column => !options.Keys.Exists(key => key.Text == column.Key))
            .Select(column => new ValueColumn(
                column.Key,
                column.Value[0].Location,
                Find(column.Value[0]),
                Find(column.Value[^1]),
                IsNeeded: true
            ));

    private IEnumerable<ValueColumn> OtherColumns(int[] keyColumns, ILookup<string, string> wanted)
    {
        foreach (
            var column in Enumerable
                .Range(0, table.Headers.Count)
                .Except(keyColumns)
                .Except(options.Origin.Where.Select(filter => Find(filter.Header)))
        )
        {
            // Case and spacing may differ from the model's, unless another header is that very name.
            var header = table.Headers[column];
            var name =
                wanted[HeaderRow.Key(header)].ToList() is [var meant] && !table.Headers.Contains(meant)
                    ? meant
                    : header;
            var isNeeded =
                options.Origin.Rows is not null
                || context.UsedNames.Contains(name)
                || BuiltInNames.IsReserved(HeaderRow.Key(name));
            yield return new ValueColumn(
                name,
                new SourceLocation(table.Name, table.HeaderLine, table.PlaceOf(column)),
                column,
                column,
                isNeeded
            );
        }
    }

    // A column of remarks that nothing uses need not stop a run.
    private Cells? ReadCells(ValueColumn column, List<TableRow> rows)
    {
        try
        {
            var cells = ParseCells(column, rows);
            if (
                column.IsNeeded
                || (
                    Scanner.IsName(column.Name)
                    && cells
                        .Expressions.Values.SelectMany(cell => cell.Parts())
                        .OfType<Name>()
                        .All(name => context.Definitions.ContainsKey(name.Word))
                )
            )
            {
                context.Diagnostics.Warnings.AddRange(
                    column.IsNeeded
                        ? cells.Expressions.Values.Select(ExpressionCell.Doubt).OfType<string>().Take(1)
                        : []
                );
                return cells;
            }
        }
        catch (Exception error) when (!column.IsNeeded && error is InputException or TableException) { }

        context.Diagnostics.Warnings.Add(
            $"{column.Location}: the column \"{column.Name}\" is passed over: nothing uses it, "
                + "and it is not a name with a value in every row."
        );
        return null;
    }

    private Cells ParseCells(ValueColumn column, List<TableRow> rows)
    {
        var cells = new Cells(new double[rows.Count], []);
        var parsed = new Dictionary<string, Expression>();
        foreach (var (index, (row, sex)) in rows.Index())
        {
            var source = sex == Sex.Male ? column.Male : column.Female;
            if (gaps.IsMark(row, source))
            {
                throw ExpressionCell.NoValue(table, row, source);
            }

            if (table.TryNumber(row, source, out cells.Numbers[index]))
            {
                continue;
            }

            var text = table.Cell(row, source);
            cells.Expressions[index] = parsed.GetValueOrDefault(text)
                ?? (parsed[text] = ExpressionCell.Parse(table, row, source));
        }

        return cells;
    }

    // The ages may come from parameters, so the divisor is an expression too.
    private void Spread(YamlText word, Cells cells, TableKeys keys)
    {
        var bands = keys.BandsOf(BuiltInNames.Age)
            ?? throw word.Location.Error("spread needs age among the table's keys, in bands");
        var location = word.Location;
        foreach (var (row, band) in bands.Index())
        {
            var first = new OperationCall(
                location,
                Operation.Max,
                new Literal(location, Math.Ceiling(band.Low)),
                baseline.FirstAge
            );
            var last = new OperationCall(
                location,
                Operation.Min,
                new Literal(location, Math.Ceiling(band.High) - 1),
                baseline.LastAge ?? baseline.FirstAge
            );
            var ages = new OperationCall(
                location,
                Operation.Max,
                new Literal(location, 0),
                new OperationCall(
                    location,
                    Operation.Add,
                    new OperationCall(location, Operation.Subtract, last, first),
                    new Literal(location, 1)
                )
            );
            cells.Expressions[row] = new OperationCall(
                location,
                Operation.Divide,
                cells.Expressions.GetValueOrDefault(row) ?? new Literal(location, cells.Numbers[row]),
                ages
            );
        }
    }

    private sealed record ValueColumn(string Name, SourceLocation Location, int Female, int Male, bool IsNeeded);

    private sealed record Cells(double[] Numbers, Dictionary<int, Expression> Expressions);
}
