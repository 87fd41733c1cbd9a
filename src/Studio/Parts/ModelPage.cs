using Microsoft.AspNetCore.Components;
using PdSim.Application.Folders;

namespace PdSim.Studio.Parts;

/// <summary>A page about the one model that its address names.</summary>
public abstract class ModelPage : StudioComponent
{
    private FileWatch files = new();
    private List<string> ownFiles = [];

    [SupplyParameterFromQuery(Name = "model")]
    public string? Asked { get; set; }

    private protected string Model => Asked ?? "";

    private protected bool IsOwn => ModelLibrary.IsOwn(Model);

    /// <summary>Why the model's files cannot be used.</summary>
    private protected string? ModelFault { get; private set; }

    /// <summary>Those of the model's files that have unsaved text under Edit.</summary>
    private protected List<string> Unsaved { get; private set; } = [];

    /// <summary>Reads the saved model, off the page's thread. Null if it is not valid.</summary>
    private protected async Task<T?> ReadModelAsync<T>(Func<ModelBundle, T> read)
        where T : class
    {
        var watch = new FileWatch();
        files = watch;
        try
        {
            var bundle = await Task.Run(() => Served.Library.Load(Model, watch: watch));
            var model = await Task.Run(() => read(bundle));
            ownFiles = [.. bundle.Files.Keys.Select(file => Served.Library.PlaceOf(Model, file)).OfType<string>()];
            Unsaved = ownFiles.FindAll(Served.Documents.HasDraft);
            ModelFault = null;
            return model;
        }
        catch (InputException error)
        {
            ModelFault = error.Message;
            return null;
        }
    }

    /// <summary>Loads now, and again whenever one of the model's files changes.</summary>
    private protected async Task FollowFilesAsync(Func<Task> load)
    {
        await load();
        Watch(async () =>
        {
            var hasChanged = files.HasChanged;
            await (hasChanged ? load() : Task.CompletedTask);
            var before = Unsaved;
            Unsaved = ownFiles.FindAll(Served.Documents.HasDraft);
            return hasChanged || !Unsaved.SequenceEqual(before);
        });
    }
}
