namespace PdSim.Tables;

/// <summary>
/// Settles whether 1,234 is a decimal: by its column, else by the rest of its table and the delimiter.
/// </summary>
internal sealed class DecimalMarks(CellGrid grid, int[] rows, IReadOnlyList<int> columns)
{
    private readonly Dictionary<int, Lazy<Seen>> byColumn = columns.ToDictionary(
        column => column,
        column => new Lazy<Seen>(() => Scan(grid, rows, column))
    );

    private Seen? inTable;

    [Flags]
    private enum Seen
    {
        None = 0,
        Point = 1,
        Comma = 2,
        Both = Point | Comma,
    }

    /// <summary>Whether no delimiter or cell shows the decimal mark, so that a point is assumed.</summary>
    public bool AreUnknown => grid.Delimiter is not (',' or ';') && InTable == Seen.None;

    private Seen InTable => inTable ??= byColumn.Values.Aggregate(Seen.None, (all, column) => all | column.Value);

    public bool AreMixed(int column) => byColumn[column].Value == Seen.Both;

    /// <summary>The value of a number that could be read two ways; null if nothing decides.</summary>
    public double? Settle(WrittenNumber number, int column)
    {
        var own = number.Shape == NumberShape.PointOrThousands ? Seen.Point : Seen.Comma;
        var mark = byColumn[column].Value is not Seen.None and var inColumn ? inColumn : FromTable(own);
        return mark is Seen.None or Seen.Both ? null
            : mark == own ? number.Value
            : number.AsThousands;
    }

    private Seen FromTable(Seen own)
    {
        var seen = InTable;
        var usual = grid.Delimiter switch
        {
            ',' => Seen.Point,
            ';' => Seen.Comma,
            _ => Seen.None,
        };
        if (seen == Seen.None)
        {
            return usual == Seen.Comma && own == Seen.Point ? Seen.None
                : usual == Seen.None && own == Seen.Point ? Seen.Point
                : usual;
        }

        // Another column may confirm a decimal, but may not turn one into thousands against the delimiter's custom.
        return seen != own && usual == own ? Seen.None : seen;
    }

    private static Seen Scan(CellGrid grid, int[] rows, int column)
    {
        var seen = Seen.None;
        foreach (var row in rows)
        {
            if (grid[row, column].ContainsAny('.', ',') && !grid.IsTyped(row, column))
            {
                seen |= WrittenNumber.Read(grid[row, column]).Shape switch
                {
                    NumberShape.Point => Seen.Point,
                    NumberShape.Comma => Seen.Comma,
                    _ => Seen.None,
                };
            }
        }

        return seen;
    }
}
