using System.Text;
using PdSim.Application.Editing;
using PdSim.Application.Exploring;
using PdSim.Application.Folders;
using PdSim.Studio.Charts;
using PdSim.Studio.Exploring;

namespace PdSim.Studio.Tests;

public class ModelViewTests
{
    private static readonly ModelLibrary Library = new(new ModelFolder(Repository.PathOf("examples")));

    public static TheoryData<string> Shipped =>
        [.. ModelLibrary.Examples.Concat(ModelLibrary.BuiltIn).Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Shipped))]
    public async Task Every_model_that_is_offered_can_be_explored_and_outlined(string name)
    {
        var model = new ExploredModel(Library.Load(name));
        var outline = new ModelOutline(model.Bundle);
        using var previews = new Previews(threads: 1);

        var preview = await previews.RunAsync(
            model,
            new Dictionary<string, double>(),
            Previews.SizesFor(model)[0],
            default
        );

        var drawn = new DrawnPreview(preview);
        Assert.Equal(model.Bundle.Entry, ModelLibrary.EntryOf(name));
        Assert.NotEmpty(drawn.MainTables);
        Assert.NotEmpty(drawn.Charts);
        Assert.All(outline.Tables, table => Assert.NotEmpty(table.Rows));
        Assert.All(outline.Diagrams, diagram => Assert.InRange(LayeredDiagram.Draw(diagram).Layout.Width, 50, 1500));
    }

    [Fact]
    public void A_survey_is_shown_after_its_recoding()
    {
        var survey = Assert.Single(new ModelOutline(Library.Load("example:recipes/levy")).Tables);

        Assert.Equal(["sex", "age", "weight", "bmi", "imd"], survey.Headers);
        Assert.Equal(["female", "34", "1.2", "22.4", "least"], survey.Rows[0].Cells.Select(cell => cell.Text));
    }

    [Fact]
    public async Task A_trace_that_leaves_states_out_says_which_it_shows()
    {
        using var previews = new Previews(threads: 1);
        async Task<string?> NoteAsync(ModelBundle bundle) =>
            new DrawnPreview(
                await previews.RunAsync(new(bundle), new Dictionary<string, double>(), null, default)
            ).StatesNote;

        Assert.StartsWith("Of the 20 states, these charts show only s2, s3 and s4.", await NoteAsync(TwentyStates()));
        Assert.Null(await NoteAsync(Library.Load(ModelLibrary.FirstExample)));
    }

    [Fact]
    public void No_two_names_overlap_in_a_diagram_of_twenty_states()
    {
        var outline = new ModelOutline(TwentyStates());

        var labels = LayeredDiagram.Draw(outline.Diagrams[0]).Layout.Labels;

        // The states, the box for any living state, and the moves.
        Assert.Equal(20 + 1 + 37, labels.Count);
        Assert.All(labels, label => Assert.Single(labels, other => other.Box.IntersectsWith(label.Box)));
    }

    [Theory]
    [InlineData("format: 1\n", "discount")]
    [InlineData("time: {cycles: 5, ", "cycle_length")]
    [InlineData("time:\n  counting: ", "half-cycle")]
    [InlineData("cycle:\n  - onset:\n      from: well\n      ", "rate")]
    [InlineData("cycle:\n  - onset: {from: well, rate: 2 * ", "drug_hr")]
    [InlineData("scenarios:\n  drug: {", "treated")]
    public void Completion_offers_what_belongs_at_the_cursor(string before, string expected)
    {
        var names = new ModelOutline(Library.Load(ModelLibrary.FirstExample)).Names;

        Assert.Contains(expected, Completion.After(before, names).Select(suggestion => suggestion.Text));
    }

    private static ModelBundle TwentyStates()
    {
        var moves = Enumerable
            .Range(1, 18)
            .Select(state =>
                $"    on_{state}: {{from: s{state}, to: s{state + 1}, rate: 0.1}}\n"
                + $"    back_{state}: {{from: s{state + 1}, to: s{(state + 1) / 2}, rate: 0.1}}\n"
            );
        var text = $$"""
            format: 1
            time: {cycles: 30}
            states: {health: [{{string.Join(", ", Enumerable.Range(1, 19).Select(state => $"s{state}"))}}, dead]}
            dead: [dead]
            cycle:
              - death: {from: alive, to: dead, rate: 0.1}
            {{string.Concat(moves)}}
            """;
        return Library.Load("new.yaml", new("new.yaml", Encoding.UTF8.GetBytes(text)));
    }
}
