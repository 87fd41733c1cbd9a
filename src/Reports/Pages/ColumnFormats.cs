using PdSim.Documents;

namespace PdSim.Reports.Pages;

/// <summary>Gives the figures of one kind in a column one scale and one number of decimals.</summary>
/// <remarks>Under different headings, numbers count different things, so each heading's rows are set apart.</remarks>
internal static class ColumnFormats
{
    private const double Million = 1e6;
    private const double Billion = 1e9;

    public static Block Apply(Block block) => block is ReportTable table ? Apply(table) : block;

    public static ReportTable Apply(ReportTable table)
    {
        var heading = 0;
        var headings = table.Rows.Select(row => row.IsHeading ? ++heading : heading).ToList();
        (int, int, Unit) KeyOf(int row, int column, Unit unit) =>
            (unit.Kind == UnitKind.Number ? headings[row] : 0, column, unit);
        var units = (
            from row in table.Rows.Index()
            from cell in row.Item.Cells.Index()
            where cell.Item is { Value: not null, Unit.Kind: UnitKind.Number or UnitKind.Money or UnitKind.Percent }
            group Math.Abs(cell.Item.Value!.Value) by KeyOf(row.Index, cell.Index, cell.Item.Unit!)
        ).ToDictionary(sizes => sizes.Key, sizes => Suited(sizes.Key.Item3, [.. sizes]));
        Cell Set(Cell cell, int row, int column) =>
            cell is { Value: { } value, Unit: { } own } && units.TryGetValue(KeyOf(row, column, own), out var unit)
                ? unit.Cell(value)
                : cell;

        return table with
        {
            Rows =
            [
                .. table.Rows.Select(
                    (row, index) =>
                        row with
                        {
                            Cells = [.. row.Cells.Select((cell, column) => Set(cell, index, column))],
                        }
                ),
            ],
        };
    }

    private static Unit Suited(Unit unit, List<double> sizes)
    {
        var largest = sizes.Max();
        var smallest = sizes.Where(size => size > 0).DefaultIfEmpty().Min();
        if (unit.Kind == UnitKind.Percent)
        {
            var nearAnEnd = sizes.Exists(size => size is (> 0 and < 0.001) or (>= 0.9995 and < 0.999999));
            return unit with { Places = nearAnEnd ? 2 : 1 };
        }

        var scale =
            largest >= Billion && smallest >= Billion / 10 ? Billion
            : largest >= 10 * Million && smallest >= Million / 10 ? Million
            : 1;
        var places =
            scale > 1 ? Math.Max(Unit.Decimals(largest / scale, 4), smallest >= scale ? 1 : 2)
            : sizes.TrueForAll(double.IsInteger) ? 0
            : unit.Kind == UnitKind.Money ? MoneyPlaces(largest, smallest)
            : NumberPlaces(largest, smallest);
        return largest is >= 1e15 or (> 0 and < 1e-9) ? unit : unit with { Places = places, Divisor = scale };
    }

    private static int MoneyPlaces(double largest, double smallest) =>
        largest < 100 || (smallest < 1 && largest < 1000) ? Math.Max(2, Unit.Decimals(largest, 2)) : 0;

    // Enough to show two digits of the smallest, unless it is lost beside the largest.
    private static int NumberPlaces(double largest, double smallest)
    {
        var usual = largest switch
        {
            >= 1000 => 0,
            >= 100 => 1,
            _ => Math.Max(3, Unit.Decimals(largest, 3)),
        };
        return Math.Clamp(Unit.Decimals(smallest, 2), usual, usual + 3);
    }
}
