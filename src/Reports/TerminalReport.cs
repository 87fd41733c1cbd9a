using PdSim.Documents;
using PdSim.Reports.Writers;
using Spectre.Console;

namespace PdSim.Reports;

/// <summary>
/// Prints a result's main tables and its finding. Warnings are left to the caller, for standard error.
/// </summary>
internal static class TerminalReport
{
    private const int WidestProse = 100;

    public static void Write(Page page, TextWriter output, int width, bool colour, bool full = false)
    {
        width = Math.Max(width, 40);
        var buffer = new StringWriter();
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(buffer),
                Ansi = colour ? AnsiSupport.Yes : AnsiSupport.No,
                ColorSystem = colour ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
                Interactive = InteractionSupport.No,
                Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Capabilities.Unicode = true;

        void Prose(string text, Decoration decoration = Decoration.None)
        {
            console.Profile.Width = Math.Min(width, WidestProse);
            console.Write(new Text(PlainText.Of(text).Trim(), new Style(decoration: decoration)));
            console.WriteLine();
        }

        Prose(page.Title, Decoration.Bold);
        foreach (var line in page.Method)
        {
            Prose(line);
        }

        foreach (var note in page.Notes)
        {
            console.WriteLine();
            Prose(note, Decoration.Italic);
        }

        foreach (var table in ((full ? page.Full : page.Brief) ?? page.Results).Where(table => table.Rows.Count > 0))
        {
            console.WriteLine();
            Prose(table.Title, Decoration.Bold);
            foreach (var (fitted, needed) in TerminalTable.Fit(table, width))
            {
                console.Profile.Width = needed;
                console.Write(fitted);
            }

            if (table.Rows.Count > TerminalTable.MostRows)
            {
                Prose(
                    $"The first {TerminalTable.MostRows} of {table.Rows.Count:N0} rows; "
                        + "--out and --json give them all.",
                    Decoration.Dim
                );
            }

            if (table.Note is not null)
            {
                Prose(table.Note, Decoration.Dim);
            }
        }

        console.WriteLine();
        Prose(page.Finding, Decoration.Bold);
        output.WriteLine(
            string.Join(output.NewLine, buffer.ToString().TrimEnd().Split('\n').Select(line => line.TrimEnd()))
        );
    }
}
