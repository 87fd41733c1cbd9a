using System.Text.RegularExpressions;

namespace PdSim.Cli.Tests;

public partial class ManualTests
{
    private const string FirstModel = "examples/first-model.yaml";

    /// <summary>A block of text after a block of commands is part of what they print.</summary>
    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/tutorial.md")]
    [InlineData("docs/commands.md")]
    [InlineData("docs/appraisal.md", "examples")]
    [InlineData("docs/survival.md", "examples/survival")]
    public async Task The_commands_on_a_page_work_in_order_and_print_what_it_quotes(
        string page,
        string examples = "examples/tutorial"
    )
    {
        using var workspace = new Workspace();
        foreach (var file in Directory.GetFiles(Repository.PathOf(examples)))
        {
            File.Copy(file, workspace.PathOf(Path.GetFileName(file)));
        }

        workspace.Write(FirstModel, File.ReadAllText(Repository.PathOf(FirstModel)));
        var printed = "";
        var run = 0;
        foreach (var (language, text) in Blocks(page))
        {
            if (language == "text")
            {
                Assert.Contains(OneLine(text), OneLine(printed));
            }

            foreach (
                var command in Command()
                    .Matches(language == "sh" ? text : "")
                    .Select(match => match.Groups[1].Value)
                    .Where(command => !NeedsServer().IsMatch(command))
            )
            {
                printed = (await workspace.RunAsync(command.Split(' '))).Success;
                run++;
            }
        }

        Assert.NotEqual(0, run);
    }

    [Theory]
    [InlineData("docs/tutorial.md", "examples/tutorial")]
    [InlineData("docs/survival.md", "examples/survival")]
    public void A_tutorial_shows_the_example_files_as_they_are(string page, string examples)
    {
        var files = string.Concat(Directory.GetFiles(Repository.PathOf(examples)).Select(File.ReadAllText));
        var shown = Blocks(page).Where(block => block.Language is "yaml" or "csv").ToList();

        Assert.NotEmpty(shown);
        Assert.All(shown, block => Assert.Contains(block.Text, files));
    }

    [Fact]
    public void The_readme_opens_with_its_model_as_the_file_has_it() =>
        Assert.Equal(("yaml", File.ReadAllText(Repository.PathOf(FirstModel))), Blocks("README.md").First());

    [Fact]
    public void Every_link_in_the_manual_leads_to_a_file_and_a_heading()
    {
        string[] pages =
        [
            Repository.PathOf("README.md"),
            .. ((string[])["docs", "bench", "src"]).SelectMany(folder =>
                Directory.GetFiles(Repository.PathOf(folder), "*.md", SearchOption.AllDirectories)
            ),
        ];
        var broken =
            from page in pages
            from link in Link().Matches(File.ReadAllText(page))
            let file = link.Groups[1].Length == 0
                ? page
                : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)
            where !Path.Exists(file) || (link.Groups[2].Success && !Anchors(file).Contains(link.Groups[2].Value))
            select $"{Path.GetFileName(page)}: {link.Value}";

        Assert.Empty(broken);
    }

    private static IEnumerable<string> Anchors(string file) =>
        from line in File.ReadLines(file)
        where line.StartsWith('#')
        select string.Concat(
                line.TrimStart('#', ' ').Where(letter => char.IsLetterOrDigit(letter) || letter is ' ' or '-')
            )
            .Replace(' ', '-')
            .ToLowerInvariant();

    private static IEnumerable<(string Language, string Text)> Blocks(string page) =>
        Block()
            .Matches(File.ReadAllText(Repository.PathOf(page)))
            .Select(match => (match.Groups[1].Value, match.Groups[2].Value));

    private static string OneLine(string text) =>
        string.Join(' ', text.Split((char[])[' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^(?:pdsim|dotnet run --project src/Cli .*? --) (.+)", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\(([^#):]*)(?:#([^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("^silo|^studio|--cluster|--detach")]
    private static partial Regex NeedsServer();
}
