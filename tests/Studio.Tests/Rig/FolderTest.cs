using PdSim.Application.Editing;
using PdSim.Application.Folders;

namespace PdSim.Studio.Tests.Rig;

/// <summary>A test with a folder of models, and no server or browser.</summary>
public abstract class FolderTest : IDisposable
{
    /// <summary>It lacks only the parameter <c>risk</c>.</summary>
    protected const string Tiny = """
        format: 1
        time: {cycles: 1}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: [{death: {from: well, to: dead, probability: risk}}]

        """;

    protected FolderTest()
    {
        Library = new(new ModelFolder(Studio.PathOf("")));
        Edits = new(Library, new ModelDocuments(Library.Folder, Studio.Workspace.PathOf("drafts")));
    }

    private protected StudioProcess Studio { get; } = new();

    private protected ModelLibrary Library { get; }

    private protected ModelEdits Edits { get; }

    public void Dispose()
    {
        Studio.Dispose();
        GC.SuppressFinalize(this);
    }
}
