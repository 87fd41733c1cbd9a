using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>A row of a file. With a column for each sex, it stands once for each.</summary>
internal readonly record struct TableRow(int Row, Sex Sex);

/// <summary>Reads a table's key cells, and indexes its rows by them.</summary>
internal sealed class TableKeys
{
    private readonly TableOptions options;
    private readonly Table table;
    private readonly StateSpace states;
    private readonly Dictionary<string, int> columnOf;
    private readonly List<TableRow> rows;
    private readonly KeyBand[][] bands;

    /// <param name="columns">Each key's column; -1 for a sex that has none.</param>
    public TableKeys(TableOptions options, Table table, StateSpace states, int[] columns, List<TableRow> rows)
    {
        this.options = options;
        this.table = table;
        this.states = states;
        this.rows = rows;
        columnOf = options.Keys.Select(key => key.Text).Zip(columns).ToDictionary();
        foreach (var key in options.Keys)
        {
            var rule =
                options.Interpolate?.Text == key.Text ? KeyRule.Interpolate
                : options.HoldLast.Exists(held => held.Text == key.Text) ? KeyRule.HoldLast
                : KeyRule.Bands;
            var axis = states.FindAxis(key.Text);
            if (key.Text != "sex" && axis < 0)
            {
                Numbers.Add(new NumberKey(new Name(key.Location, key.Text), rule));
            }
            else
            {
                Words.Add(
                    rule == KeyRule.Bands
                        ? new WordKey(key.Text, axis)
                        : throw key.Location.Error(
                            $"\"{key.Text}\" is not a number, so it cannot be held or interpolated"
                        )
                );
            }
        }

        if (Numbers.Count > Limits.TableKeys)
        {
            throw options.Location.Error($"a table may have at most {Limits.TableKeys} numeric keys");
        }

        Numbers = [.. Numbers.OrderBy(key => key.Rule)];
        bands = [.. Numbers.Select(key => rows.Select(row => ReadBand(key, row.Row)).ToArray())];
    }

    public List<WordKey> Words { get; } = [];

    public List<NumberKey> Numbers { get; } = [];

    /// <summary>Whether a label reads as a value of a key.</summary>
    public static bool IsValueOf(string key, string label, TableOptions options, StateSpace states) =>
        key == "sex" ? SexLabel.TryParse(label, out _)
        : states.FindAxis(key) is var axis and >= 0
            ? states.Axes[axis].States.Contains(label)
                || states.Axes[axis].States.Select(HeaderRow.Key).Contains(HeaderRow.Key(label))
        : options.Interpolate?.Text == key ? CellKind.IsNumber(label)
        : KeyBand.TryParse(label, out _) || CellKind.IsAnswer(label);

    public KeyBand[]? BandsOf(string key)
    {
        var index = Numbers.FindIndex(known => known.Name.Word == key && known.Rule != KeyRule.Interpolate);
        return index >= 0 ? bands[index] : null;
    }

    public Dictionary<string, RowIndex> BuildParts()
    {
        var stateNamed = Words
            .Where(key => key.Axis >= 0)
            .ToDictionary(
                key => key,
                key => states.Axes[key.Axis].States.Index().ToLookup(state => HeaderRow.Key(state.Item))
            );
        var parts = Enumerable
            .Range(0, rows.Count)
            .GroupBy(index =>
                LookupTable.PartOf(Words, key =>
                    key.Axis < 0 ? (int)ReadSex(rows[index]) : ReadState(key, stateNamed[key], rows[index].Row)
                )
            );
        var allowance = 5_000_000L + (8L * rows.Count * Numbers.Count);
        void Spend(int work)
        {
            allowance -= work;
            if (allowance < 0)
            {
                throw options.Location.Error(
                    $"the bands of the table \"{options.Name}\" cut across each other too often to index; "
                        + "give its rows the same bands"
                );
            }
        }

        return parts.ToDictionary(part => part.Key, part => RowIndex.Build([.. part], Numbers, bands, Overlap, Spend));
    }

    private InputException Overlap(int first, int second)
    {
        string KeysOf(int index) =>
            string.Join(
                ", ",
                columnOf
                    .Where(key => key.Value >= 0)
                    .Select(key => $"{key.Key} {table.Cell(rows[index].Row, key.Value)}")
            );

        return new SourceLocation(table.Name, table.LineOf(rows[second].Row)).Error(
            $"rows of the table \"{options.Name}\" overlap: {KeysOf(second)} here, "
                + $"and {KeysOf(first)} on line {table.LineOf(rows[first].Row)}",
            KeysOf(first) == KeysOf(second)
                ? "Remove one of them, add the key that tells them apart, or keep some rows with where."
                : "A band such as 65-69 includes both of its ends."
        );
    }

    private Sex ReadSex(TableRow row)
    {
        var column = columnOf["sex"];
        return column < 0 ? row.Sex
            : SexLabel.TryParse(table.Cell(row.Row, column), out var male) ? (male ? Sex.Male : Sex.Female)
            : throw table.Fault(
                row.Row,
                column,
                $"\"{table.Cell(row.Row, column)}\" is not a sex; write female or male, "
                    + "or say what its labels mean with recode"
            );
    }

    private int ReadState(WordKey key, ILookup<string, (int Index, string Item)> named, int row)
    {
        var cell = table.Cell(row, columnOf[key.Name]);
        var alike = named[HeaderRow.Key(cell)].ToList();
        return (alike.Count > 1 ? alike.FindAll(state => state.Item == cell) : alike) is [var only]
            ? only.Index
            : throw table.Fault(
                row,
                columnOf[key.Name],
                $"\"{cell}\" is not a state of \"{key.Name}\"{Spelling.Hint(cell, states.Axes[key.Axis].States)}"
            );
    }

    private KeyBand ReadBand(NumberKey key, int row)
    {
        var column = columnOf[key.Name.Word];
        var cell = table.Cell(row, column);
        if (key.Rule == KeyRule.Interpolate)
        {
            return table.TryNumber(row, column, out var point)
                ? new KeyBand(point, point)
                : throw table.Fault(
                    row,
                    column,
                    $"\"{key.Name.Word}\" is interpolated, so its cells must be single numbers, "
                        + $"and this one is \"{cell}\""
                );
        }

        return KeyBand.TryParse(cell, out var band)
            ? band
            : cell.ToLowerInvariant() switch
            {
                "yes" or "true" => new KeyBand(1, 2),
                "no" or "false" => new KeyBand(0, 1),
                _ => throw table.Fault(
                    row,
                    column,
                    $"\"{cell}\" is not a value of the key \"{key.Name.Word}\"; write 65, 65-69, 85+ or, "
                        + "where the ends are not whole, 18.5..25; recode can replace other labels"
                ),
            };
    }
}
