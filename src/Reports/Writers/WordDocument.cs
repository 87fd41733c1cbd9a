using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using PdSim.Documents;
using PdSim.Reports.Charts;
using Draw = DocumentFormat.OpenXml.Drawing;
using Word = DocumentFormat.OpenXml.Wordprocessing;

namespace PdSim.Reports.Writers;

/// <summary>Writes a page as a Word document on A4, with styles, numbered captions and pictures.</summary>
internal sealed class WordDocument(MainDocumentPart main, IReadOnlyDictionary<Chart, Picture> pictures)
{
    // In twentieths of a point.
    public const int TextWidth = PaperWidth - (2 * Margin);
    private const int PaperWidth = 11_906;
    private const int PaperHeight = 16_838;
    private const int Margin = 1_020;

    // Pictures are measured in English metric units.
    private const long EmusInATwentieth = 635;
    private const long EmusInAPixel = 7_800;

    private readonly Word.Body body = new();
    private int tables;
    private uint figures;

    public static byte[] Write(Page page, IReadOnlyList<Section> sections, IReadOnlyDictionary<Chart, Picture> pictures)
    {
        using var bytes = new MemoryStream();
        using (var document = WordprocessingDocument.Create(bytes, WordprocessingDocumentType.Document))
        {
            new WordDocument(document.AddMainDocumentPart(), pictures).Fill(page, sections);
        }

        return OfficePackage.Repack(bytes);
    }

    public static Word.Paragraph Styled(string style, string text) =>
        new(new Word.ParagraphProperties(new Word.ParagraphStyleId { Val = style }), Run(text));

    private static Word.Run Run(string text) =>
        new(new Word.Text(PlainText.Of(text)) { Space = SpaceProcessingModeValues.Preserve });

    private static Word.SimpleField Field(string instruction, long shown) =>
        new(Run($"{shown}")) { Instruction = instruction };

    private void Fill(Page page, IReadOnlyList<Section> sections)
    {
        using var styles = typeof(WordDocument).Assembly.GetManifestResourceStream("word-styles.xml")!;
        main.AddNewPart<StyleDefinitionsPart>("styles").FeedData(styles);

        // Without this, Word opens a file in its compatibility mode.
        main.AddNewPart<DocumentSettingsPart>("settings").Settings = new(
            new Word.Compatibility(
                new Word.CompatibilitySetting
                {
                    Name = Word.CompatSettingNameValues.CompatibilityMode,
                    Uri = "http://schemas.microsoft.com/office/word",
                    Val = "15",
                }
            )
        );
        body.Append(Styled("Title", page.Title), Styled("Finding", page.Finding));
        body.Append(page.Notes.Select(note => Styled("Normal", note)));
        body.Append(page.Warnings.Select(warning => Styled("Warning", "Warning: " + warning)));
        body.Append(page.Method.Select(line => Styled("Note", line)));
        foreach (var section in sections)
        {
            body.Append(Styled("Heading1", section.Heading));
            foreach (var block in section.Blocks)
            {
                Add(block);
            }
        }

        var footer = Styled("Footer", "");
        footer.Append(Field("PAGE", 1));
        main.AddNewPart<FooterPart>("footer").Footer = new(footer);
        body.Append(
            new Word.SectionProperties(
                new Word.FooterReference { Id = "footer", Type = Word.HeaderFooterValues.Default },
                new Word.PageSize { Width = PaperWidth, Height = PaperHeight },
                new Word.PageMargin
                {
                    Top = Margin,
                    Bottom = Margin,
                    Left = Margin,
                    Right = Margin,
                    Header = Margin / 2,
                    Footer = Margin / 2,
                    Gutter = 0,
                }
            )
        );
        main.Document = new(body);
    }

    private void Add(Block block)
    {
        switch (block)
        {
            case Chart chart:
                Caption("Figure", ++figures, chart.Caption);
                body.Append(new Word.Paragraph(new Word.Run(new Word.Drawing(Inline(chart)))));
                break;
            case ReportTable table:
                Caption("Table", ++tables, table.Title);
                body.Append(WordTable.Of(table));
                break;
            case Paragraph paragraph:
                body.Append(Styled("Normal", paragraph.Text));
                break;
        }
    }

    private void Caption(string kind, long number, string text)
    {
        var caption = Styled("Caption", kind + " ");
        caption.Append(Field($"SEQ {kind} \\* ARABIC", number), Run($". {text}"));
        body.Append(caption);
    }

    private Draw.Wordprocessing.Inline Inline(Chart chart)
    {
        var picture = pictures[chart];
        var id = $"figure{figures}";
        main.AddImagePart(ImagePartType.Png, id).FeedData(new MemoryStream(picture.Png));
        var longest = (PaperHeight - (4 * Margin)) * EmusInATwentieth;
        var scale = Math.Min(
            EmusInAPixel,
            Math.Min(TextWidth * EmusInATwentieth / picture.Width, longest / picture.Height)
        );
        var (width, height) = (picture.Width * scale, picture.Height * scale);
        var image = new Draw.Pictures.Picture(
            new Draw.Pictures.NonVisualPictureProperties(
                new Draw.Pictures.NonVisualDrawingProperties { Id = figures, Name = id },
                new Draw.Pictures.NonVisualPictureDrawingProperties()
            ),
            new Draw.Pictures.BlipFill(new Draw.Blip { Embed = id }, new Draw.Stretch(new Draw.FillRectangle())),
            new Draw.Pictures.ShapeProperties(
                new Draw.Transform2D(new Draw.Offset { X = 0, Y = 0 }, new Draw.Extents { Cx = width, Cy = height }),
                new Draw.PresetGeometry(new Draw.AdjustValueList()) { Preset = Draw.ShapeTypeValues.Rectangle }
            )
        );
        return new(
            new Draw.Wordprocessing.Extent { Cx = width, Cy = height },
            new Draw.Wordprocessing.DocProperties
            {
                Id = figures,
                Name = $"Figure {figures}",
                Description = PlainText.Of(chart.Caption),
            },
            new Draw.Graphic(new Draw.GraphicData(image) { Uri = image.NamespaceUri })
        );
    }
}
