using Microsoft.AspNetCore.Http;
using PdSim.Application;
using PdSim.Application.Folders;
using PdSim.Reports.Folder;

namespace PdSim.Studio.Hosting;

/// <summary>A result as one file to take away.</summary>
internal static class Downloads
{
    /// <summary>Each format's ending, and what a link to it says.</summary>
    public static IReadOnlyList<(string Format, string Label)> Formats { get; } =
    [("docx", "Word"), ("xlsx", "Excel"), ("zip", "Whole folder")];

    public static IResult Of(ResultFolders results, string name, string format)
    {
        try
        {
            var content = format switch
            {
                "docx" => results.Word(name),
                "xlsx" => results.Read(name, PageFiles.Workbook),
                "zip" => results.Zip(name),
                _ => throw new InputException("a result can be downloaded as docx, xlsx or zip"),
            };
            return Results.File(content, fileDownloadName: $"{FileNames.Safe(Path.GetFileName(name))}.{format}");
        }
        catch (Exception error)
        {
            return Results.Text(Faults.Explain(error), statusCode: StatusCodes.Status404NotFound);
        }
    }
}
