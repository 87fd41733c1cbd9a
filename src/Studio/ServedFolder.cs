using PdSim.Application.Commands;
using PdSim.Application.Editing;
using PdSim.Application.Exploring;
using PdSim.Application.Folders;
using PdSim.Application.Studies;
using PdSim.Studio.Exploring;

namespace PdSim.Studio;

/// <summary>All that can be done in the studio's folder. Every tab shares it, and it outlives them.</summary>
internal sealed class ServedFolder : IDisposable
{
    /// <param name="data">The studio's part of PdSim's data folder.</param>
    public ServedFolder(ModelFolder folder, string data, IStudyHost host, CommandSet commands)
    {
        Folder = folder;
        Commands = commands;
        Library = new(folder);
        Documents = new(folder, Path.Combine(data, "drafts"));
        Edits = new(Library, Documents);
        Tables = new(folder);
        Results = new(folder);
        Jobs = new(host, folder);
    }

    public ModelFolder Folder { get; }

    public CommandSet Commands { get; }

    public ModelLibrary Library { get; }

    public ModelDocuments Documents { get; }

    public ModelEdits Edits { get; }

    public TableFiles Tables { get; }

    public ResultFolders Results { get; }

    public StudyJobs Jobs { get; }

    public Previews Previews { get; } = new(Environment.ProcessorCount);

    /// <summary>
    /// Solves and draws a model while the browser opens, so that the first result need not load the code.
    /// </summary>
    public void WarmUp()
    {
        var model = new ExploredModel(Library.Load(ModelLibrary.FirstExample));
        var preview = Previews.RunAsync(model, new Dictionary<string, double>(), people: null, CancellationToken.None);
        _ = new DrawnPreview(preview.GetAwaiter().GetResult());
    }

    public void Dispose() => Previews.Dispose();
}
