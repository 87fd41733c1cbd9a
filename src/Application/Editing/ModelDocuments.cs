using System.Security.Cryptography;
using System.Text;
using PdSim.Application.Folders;
using PdSim.Modeling.Files;
using PdSim.Silo.Storage;

namespace PdSim.Application.Editing;

/// <summary>One document for each model file of a folder, whoever opens it.</summary>
/// <param name="drafts">The folder that keeps unsaved text.</param>
internal sealed class ModelDocuments(ModelFolder folder, string drafts)
{
    private readonly Dictionary<string, ModelDocument> open = [];

    public ModelDocument Open(string name)
    {
        if (!BundlePath.IsModelFile(name))
        {
            throw new InputException($"there is no model \"{name}\" in this folder");
        }

        var draft = DraftOf(name);
        lock (open)
        {
            DataFolder.Create(drafts);
            return open.GetValueOrDefault(draft) ?? (open[draft] = new ModelDocument(folder, name, draft));
        }
    }

    public bool HasDraft(string name) => ModelLibrary.IsOwn(name) && File.Exists(DraftOf(name));

    private string DraftOf(string name)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(folder.PathOf(name)));
        return Path.Combine(drafts, Convert.ToHexStringLower(hash) + ".json");
    }
}
