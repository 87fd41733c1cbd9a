using ClosedXML.Excel;
using PdSim.Modeling;
using PdSim.Modeling.Lookup;
using PdSim.Reports.Writers;

namespace PdSim.Export;

/// <summary>
/// What the sheets of all scenarios draw on: parameters, tables, and the values that are the same in every row.
/// </summary>
internal sealed class SharedCells
{
    private const int HeaderRow = 3;

    private readonly IXLWorksheet derived;
    private readonly Dictionary<LookupTable, TableSheet> tables = new(ReferenceEqualityComparer.Instance);
    private readonly Model model;
    private readonly Dictionary<(string Owner, string Text), SheetFormula> kept = [];

    public SharedCells(WorkbookBuilder book, Model model)
    {
        Book = book;
        Parameters = new ParameterSheet(book);
        this.model = model;
        foreach (var table in model.Tables)
        {
            var columns = model.Definitions.Values.Where(definition =>
                ReferenceEquals(definition.Column?.Table, table)
            );
            tables[table] = new TableSheet(
                book,
                model,
                table,
                [.. columns.Select(named => (named.Name, named.Column!))]
            );
        }

        derived = book.AddSheet("Derived", "Values that are the same in every cycle");
        WorkbookBuilder.Head(derived, HeaderRow, "Scenario and sex", "What", "Value");
        derived.Column(1).Width = 30;
        derived.Column(2).Width = 70;
        derived.SheetView.FreezeRows(HeaderRow);
    }

    public WorkbookBuilder Book { get; }

    public ParameterSheet Parameters { get; }

    /// <summary>A table's sheet. That of a Kaplan-Meier curve is added when it is first needed.</summary>
    public TableSheet SheetOf(TableColumn column)
    {
        if (!tables.TryGetValue(column.Table, out var sheet))
        {
            tables[column.Table] = sheet = new TableSheet(
                Book,
                model,
                column.Table,
                [(column.Table.Summary.Columns[0], column)]
            );
        }

        return sheet;
    }

    public SheetFormula Keep(string owner, string label, SheetFormula formula)
    {
        if (!kept.TryGetValue((owner, formula.Text), out var cell))
        {
            Book.Reserve(3, "it has so many states and scenarios");
            var row = HeaderRow + 1 + kept.Count;
            derived.Cell(row, 1).SetText(owner);
            derived.Cell(row, 2).SetText(label);
            kept[(owner, formula.Text)] = cell = WorkbookBuilder
                .Reference(Book.Put(derived.Cell(row, 3), formula.AsNumber.Text))
                .Failing(formula.CanFail);
        }

        return cell;
    }
}
