using System.Text;
using BlazorMonaco.Editor;
using Microsoft.AspNetCore.Components;
using Microsoft.JSInterop;
using PdSim.Application.Editing;
using PdSim.Application.Folders;
using PdSim.Studio.Charts;

namespace PdSim.Studio.Pages;

/// <summary>A model's YAML, checked as it is typed. editor.js calls the public methods.</summary>
public sealed partial class Edit
{
    /// <summary>How long typing must pause before the text is checked.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);

    private readonly string editorId = $"editor-{Guid.NewGuid():N}";
    private DotNetObjectReference<Edit>? self;
    private FileWatch watched = new();
    private ModelDocument? document;
    private DocumentState? state;

    /// <summary>What the editor is known to hold.</summary>
    private (string? Text, int Revision) inEditor;

    /// <summary>Of the last text that was valid.</summary>
    private ModelOutline? outline;

    private List<DrawnChart> diagrams = [];
    private IReadOnlyList<Problem>? problems;
    private bool isValid;
    private bool isEnlarged;
    private int checks;

    /// <summary>One of the files that the model extends, to show in place of the model file.</summary>
    [SupplyParameterFromQuery(Name = "file")]
    public string? Part { get; set; }

    private string ShownFile => Part ?? ModelLibrary.EntryOf(Model);

    private bool CanChange => document is not null;

    private string Hint =>
        CanChange
            ? "Ctrl+Space completes, Ctrl+S saves, and Ctrl+M lets Tab leave the editor."
            : "This file comes with PdSim. Copy its model to your folder to change it.";

    private List<string> Files =>
        [.. (outline?.Files ?? []).Prepend(ModelLibrary.EntryOf(Model)).Append(ShownFile).Distinct()];

    [Inject]
    private IJSRuntime Browser { get; set; } = null!;

    [JSInvokable]
    public async Task TypedAsync(string text, int revision)
    {
        await TryAsync(async () =>
        {
            document!.Change(text, revision);

            // If newer text was on its way to the editor, that is what it holds now.
            inEditor = (revision == inEditor.Revision ? text : null, revision);
            await RefreshAsync();
            _ = CheckAsync(Pause);
        });
        StateHasChanged();
    }

    [JSInvokable]
    public async Task SaveAsync()
    {
        await SaveOverAsync(conflict: null);
        StateHasChanged();
    }

    [JSInvokable]
    public IEnumerable<object> Complete(string before) => Completion.After(before, outline?.Names ?? []);

    [JSInvokable]
    public IEnumerable<string> Describe(string word) =>
        outline?.Names.Where(name => name.Name == word).SelectMany(name => name.Facts.Prepend($"{word} ({name.Kind})"))
        ?? [];

    public override void Dispose()
    {
        self?.Dispose();
        base.Dispose();
    }

    protected override Task OnInitializedAsync() =>
        TryAsync(async () =>
        {
            document = Served.Library.PlaceOf(Model, ShownFile) is { } place ? Served.Documents.Open(place) : null;
            var opened = document?.Refresh() ?? new(ReadShipped(), Revision: 0, IsUnsaved: false, Conflict: null);
            await Browser.InvokeVoidAsync("modelEditor.load");
            state = opened;
        });

    private string ReadShipped() =>
        Served.Library.Load(Model).Files.TryGetValue(ShownFile, out var content)
            ? Encoding.UTF8.GetString(content)
            : throw new InputException($"this model has no file \"{ShownFile}\"");

    private void Open(string? file) => Navigation.NavigateTo(Links.Part(Model, file!));

    private StandaloneEditorConstructionOptions Options(StandaloneCodeEditor editor) =>
        new()
        {
            Language = "yaml",
            Theme = "pdsim",
            AriaLabel = "The model's YAML",
            ReadOnly = !CanChange,
            AutomaticLayout = true,
            Minimap = new() { Enabled = false },
            FontSize = 13,
            TabSize = 2,
            WordWrap = "on",
            WrappingIndent = "indent",
            AcceptSuggestionOnEnter = "off",
            QuickSuggestions = new()
            {
                Other = "on",
                Strings = "on",
                Comments = "off",
            },
            ScrollBeyondLastLine = false,
            FixedOverflowWidgets = true,
        };

    private async Task AttachAsync()
    {
        self = DotNetObjectReference.Create(this);
        await Browser.InvokeVoidAsync("modelEditor.attach", editorId, self);
        await RefreshAsync();
        Watch(RefreshAsync);
    }

    /// <summary>Brings the editor up with the disk and with other tabs. True if anything has changed.</summary>
    private async Task<bool> RefreshAsync()
    {
        var before = state;
        state = document?.Refresh() ?? state!;
        if (inEditor != (state.Text, state.Revision))
        {
            inEditor = (state.Text, state.Revision);
            await Browser.InvokeVoidAsync("modelEditor.show", state.Text, state.Revision);
            _ = CheckAsync(TimeSpan.Zero);
        }
        else if (watched.HasChanged)
        {
            _ = CheckAsync(TimeSpan.Zero);
        }

        return state != before;
    }

    private async Task CheckAsync(TimeSpan pause)
    {
        var check = ++checks;
        var watch = new FileWatch();
        watched = watch;
        await Task.Delay(pause);
        if (check != checks)
        {
            return;
        }

        var text = Encoding.UTF8.GetBytes(state!.Text);
        var (read, drawn, found) = await Task.Run(() => Read(text, watch));
        if (check != checks || Leaving.IsCancellationRequested)
        {
            return;
        }

        isValid = read is not null;
        outline = read ?? outline;
        diagrams = drawn ?? diagrams;
        problems = found;
        StateHasChanged();
        var marks = found
            .Where(IsHere)
            .Select(problem => new
            {
                problem.Line,
                problem.Column,
                Message = (problem with { File = null }).ToString(),
                IsError = !isValid,
            });
        await Browser.InvokeVoidAsync("modelEditor.mark", marks);
    }

    private (ModelOutline? Outline, List<DrawnChart>? Diagrams, IReadOnlyList<Problem> Problems) Read(
        byte[] text,
        FileWatch watch
    )
    {
        try
        {
            var read = new ModelOutline(Served.Library.Load(Model, new(ShownFile, text), watch));
            return (read, [.. read.Diagrams.Select(LayeredDiagram.Draw)], read.Warnings);
        }
        catch (Exception error)
        {
            return (null, null, (error as InputException)?.Problems ?? [new(Application.Faults.Explain(error))]);
        }
    }

    private bool IsHere(Problem problem) => problem.Line > 0 && problem.File == ShownFile;

    private async Task GoToAsync(Problem problem) =>
        await Browser.InvokeVoidAsync("modelEditor.goTo", problem.Line, problem.Column);

    private Task SaveOverAsync(string? conflict) => ChangeAsync(() => document?.Save(conflict));

    private Task DiscardAsync() => ChangeAsync(() => document?.Discard());

    private Task ChangeAsync(Action change) =>
        TryAsync(() =>
        {
            change();
            return RefreshAsync();
        });
}
