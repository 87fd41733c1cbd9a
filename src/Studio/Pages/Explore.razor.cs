using System.Globalization;
using Microsoft.AspNetCore.Components;
using PdSim.Application;
using PdSim.Application.Exploring;
using PdSim.Application.Folders;
using PdSim.Documents;
using PdSim.Studio.Exploring;

namespace PdSim.Studio.Pages;

/// <summary>A model's inputs, and the result that follows them.</summary>
public sealed partial class Explore
{
    private ExploredModel? model;
    private LiveResult live = null!;
    private IReadOnlyList<ModelInput> inputs = [];
    private List<NamedCase> cases = [];
    private FileWatch caseFile = new();
    private string? caseFault;
    private List<string> told = [];
    private List<string> saveWarnings = [];
    private string search = "";
    private string caseName = "";
    private ElementReference result;

    [Inject]
    private Visit Visit { get; set; } = null!;

    private Dictionary<string, string> Typed => Visit.InputsOf(Model);

    private bool HasTypo => Typed.Values.Any(text => Parse(text) is null);

    private bool CanKeep => Typed.Count > 0 && live.IsCurrent;

    private Dictionary<string, double> Changes =>
        Typed.ToDictionary(input => input.Key, input => Parse(input.Value)!.Value);

    private NamedCases CaseTable => new(Served.Folder, Model, model!);

    public override void Dispose()
    {
        live.Dispose();
        base.Dispose();
    }

    protected override Task OnInitializedAsync()
    {
        live = new(Served.Previews, StateHasChanged);
        Watch(() =>
        {
            var hasChanged = model is not null && caseFile.HasChanged;
            if (hasChanged)
            {
                ReadCases();
            }

            return Task.FromResult(hasChanged);
        });
        return FollowFilesAsync(LoadAsync);
    }

    private static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && double.IsFinite(number)
            ? number
            : null;

    private static string Shown(double value) => value.ToString("g10");

    /// <summary>Its ends have the digits that the box shows.</summary>
    private static Slider? SliderOf(ModelInput input) =>
        input is { Low: { } from, High: { } to }
        && Parse(Shown(from)) is { } low
        && Parse(Shown(to)) is { } high
        && high > low
            ? new(low, high)
            : null;

    private static string Remarks(ModelInput input)
    {
        string?[] remarks =
        [
            input.IsConfidential ? "Confidential." : null,
            input.Formula is { } formula ? $"Worked out as {formula}." : null,
            input.FixedIn.Count > 0
                ? $"A change has no effect in {PlainText.List(input.FixedIn, 3)}, where it is fixed."
                : null,
            input.Source is { } source ? $"Source: {source}" : null,
        ];
        return string.Join(' ', remarks.OfType<string>());
    }

    private List<ModelInput> Found()
    {
        var words = search.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        bool Mentions(ModelInput input, string word) =>
            $"{input.Label} {input.Name} {input.Source}".Contains(word, StringComparison.OrdinalIgnoreCase);

        // The switches that tell scenarios apart come last.
        return
        [
            .. inputs
                .Where(input => words.All(word => Mentions(input, word)))
                .OrderBy(input => input.FixedIn.Count > 0),
        ];
    }

    private string Status(Preview preview)
    {
        if (!live.IsCurrent)
        {
            return HasTypo || live.Fault is not null
                ? "Out of date: correct or reset the inputs to see their result."
                : "Out of date: solving for the new inputs…";
        }

        var changes = Typed.Count == 0 ? "the model's own inputs" : PlainText.Count(Typed.Count, "changed input");
        var people = $"{preview.Result.Options.SimulatedPeople:N0} people";
        return preview.Result.Method == Method.Exact ? $"Up to date, with {changes}."
            : preview.IsFinal ? $"Up to date, with {changes}. This is a sample of {people}; for more, see Analyse."
            : $"A quick sample of {people}, with {changes}. Refining it…";
    }

    private async Task LoadAsync()
    {
        live.Withdraw();
        StateHasChanged();
        model = await ReadModelAsync(bundle => new ExploredModel(bundle));
        if (model is null || Leaving.IsCancellationRequested)
        {
            return;
        }

        inputs = model.Inputs;
        foreach (var gone in Typed.Keys.Except(inputs.Select(input => input.Name)).ToList())
        {
            Typed.Remove(gone);
        }

        Solve();
        Fault = null;
        ReadCases();
    }

    private void ReadCases()
    {
        cases = [];
        caseFault = null;
        caseFile = new();
        try
        {
            caseFile.Add(Served.Folder.PathOf(CaseTable.File));
            cases = CaseTable.All();
        }
        catch (Exception error)
        {
            caseFault = Faults.Explain(error);
        }
    }

    private void Solve()
    {
        if (HasTypo || model is null)
        {
            live.Withdraw();
        }
        else
        {
            live.Ask(model, Changes);
        }

        try
        {
            var numbers = Typed.Where(input => Parse(input.Value) is not null);
            inputs = model?.InputsWith(numbers.ToDictionary(input => input.Key, input => Parse(input.Value)!.Value))
                ?? [];
        }
        catch (InputException)
        {
            // The solve tells of it.
        }
    }

    /// <param name="text">Null for the model's own value.</param>
    private void Change(string name, string? text)
    {
        told = [];
        Fault = null;
        if (text is null)
        {
            Typed.Remove(name);
        }
        else
        {
            Typed[name] = text;
        }

        Solve();
    }

    private void ResetAll() => OpenCase(new(0, "", new Dictionary<string, double>()));

    private void OpenCase(NamedCase kept)
    {
        told = [];
        Typed.Clear();
        foreach (var (name, value) in kept.Values)
        {
            Typed[name] = ExploredModel.Write(value);
        }

        Solve();
    }

    private Task KeepCaseAsync() =>
        TryAsync(() =>
        {
            CaseTable.Add(caseName, Changes);
            ReadCases();
            told = [$"The case is kept in {CaseTable.File}. Under Analyse, choose that file as the cases."];
            saveWarnings = [];
            caseName = "";
        });

    private Task RemoveCaseAsync(NamedCase kept) =>
        TryAsync(() =>
        {
            CaseTable.Remove(kept);
            ReadCases();
            told = [];
        });

    private Task SaveAsync() =>
        TryAsync(async () =>
        {
            saveWarnings = Served.Edits.SaveValues(Model, Changes);
            told = [$"Saved {PlainText.Count(Typed.Count, "change")} to {Model}."];
            Typed.Clear();
            await LoadAsync();
        });
}
