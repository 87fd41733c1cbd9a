namespace PdSim.Documents;

/// <summary>
/// A result as a reader meets it. The terminal, the web page, the workbook and the CSV files are all written from this.
/// </summary>
/// <remarks>The sequences are lazy, so that the terminal never pays for what only a folder holds.</remarks>
internal sealed record Page
{
    public required string Title { get; init; }

    /// <summary>What was analysed and how, a line each.</summary>
    public required IReadOnlyList<string> Method { get; init; }

    /// <summary>The answer, in a sentence or two.</summary>
    public required string Finding { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The main tables, with which a report opens.</summary>
    public required IEnumerable<ReportTable> Results { get; init; }

    /// <summary>The few tables that fit one screen; null if those are the results.</summary>
    public IEnumerable<ReportTable>? Brief { get; init; }

    /// <summary>All that the terminal can show; null if that is the results.</summary>
    public IEnumerable<ReportTable>? Full { get; init; }

    public string ResultsHeading { get; init; } = "Results";

    /// <summary>Whether its folder always has a Word document.</summary>
    public bool HasWord { get; init; }

    public IEnumerable<Section> Sections { get; init; } = [];

    public IEnumerable<TidyTable> Data { get; init; } = [];
}

/// <summary>A part of a page. One with no blocks is left out.</summary>
internal sealed record Section(string Heading, IEnumerable<Block> Blocks);

internal abstract record Block;

internal sealed record Paragraph(string Text) : Block;

/// <summary>
/// A table for people to read. Its first <see cref="KeyColumns"/> name a row, and are repeated if it must be split.
/// </summary>
internal sealed record ReportTable(string Title, IReadOnlyList<string> Headers, IReadOnlyList<Row> Rows) : Block
{
    /// <summary>A short name, for its sheet in a workbook.</summary>
    public required string Name { get; init; }

    public string? Note { get; init; }

    public int KeyColumns { get; init; } = 1;

    /// <summary>How many rows a web page or a document shows.</summary>
    public int MostRowsShown { get; init; } = 300;

    /// <summary>Its note, after a word on any rows that are not shown.</summary>
    public string NoteOnPaper =>
        (
            Rows.Count > MostRowsShown
                ? $"The first {MostRowsShown:N0} of {Rows.Count:N0} rows; result.json has them all. "
                : ""
        ) + Note;

    public bool IsNumeric(int column) =>
        Rows.Any(row => column < row.Cells.Count && row.Cells[column].Unit is not null);
}

internal sealed record Row(params IReadOnlyList<Cell> Cells)
{
    /// <summary>Whether its one cell heads the rows below it.</summary>
    public bool IsHeading { get; init; }

    public static Row Heading(string text) => new(text) { IsHeading = true };
}

/// <summary>Text, or a number that keeps its full value beside its readable form.</summary>
internal readonly record struct Cell(string Text, double? Value = null, Unit? Unit = null)
{
    /// <summary>What stands in the place of a secret.</summary>
    public const string Blackout = "█████";

    public static Cell Redacted { get; } = new(Blackout, null, Unit.Number);

    public static implicit operator Cell(string? text) => new(text ?? "");
}

/// <summary>A table for programs to read, with unrounded numbers. A cell is text, a number or null.</summary>
internal sealed record TidyTable(string Name, IReadOnlyList<string> Headers, IEnumerable<object?[]> Rows);
