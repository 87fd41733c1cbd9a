using PdSim.Tables;

namespace PdSim.Statistics.Input;

/// <summary>Warns of a spreadsheet's failed formulas and merged cells.</summary>
internal static class WorkbookWarnings
{
    /// <param name="table">The file.</param>
    /// <param name="dropped">The rows with a missing cell.</param>
    /// <param name="columns">The columns in use.</param>
    public static IEnumerable<string> OfErrors(Table table, int[] dropped, int[] columns)
    {
        var inCells =
            from row in dropped
            from column in columns
            let error = table.ErrorIn(row, column) ?? table.Cell(row, column)
            where MissingMarks.IsFailure(error)
            select (Line: table.LineOf(row), Error: error);
        return inCells
            .Concat(table.RowsOfErrors)
            .Order()
            .Take(1)
            .Select(first =>
                $"Line {first.Line} has the error {first.Error}, so it is dropped, as is any other row with an error "
                + "in a column in use. Repair the formulas, and save the file again."
            );
    }

    /// <param name="table">The file.</param>
    /// <param name="rows">The rows in use.</param>
    /// <param name="summed">The columns that are added up.</param>
    public static IEnumerable<string> OfMergedAmounts(Table table, int[] rows, IEnumerable<int> summed) =>
        from column in table.IsSheet ? summed : []
        from row in rows.Where(row => table.IsMergedFromAbove(row, column)).Take(1)
        select $"In column \"{table.Headers[column]}\", the {table.Cell(row, column)} on line {table.LineOf(row)} is "
            + "merged with the cell above, and is counted in each of its rows. If they share it, join the rows.";
}
