using System.Text.Json;
using PdSim.Application.Files;
using PdSim.Application.Folders;
using PdSim.Modeling;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Application.Editing;

/// <summary>A document at one moment.</summary>
/// <param name="Revision">Rises whenever the text is taken from the disk.</param>
/// <param name="Conflict">The text on disk, if that has changed as well.</param>
internal sealed record DocumentState(string Text, int Revision, bool IsUnsaved, string? Conflict);

/// <summary>
/// A model file that is being edited. Unsaved text is kept in a draft file, with the bytes that it began from, so
/// that a change made elsewhere is noticed even across a restart.
/// </summary>
internal sealed class ModelDocument
{
    private readonly Lock gate = new();
    private readonly ModelFolder folder;
    private readonly string name;
    private readonly string draftPath;
    private byte[] basis;
    private byte[] earlierBasis = [];
    private string text;
    private int revision;

    public ModelDocument(ModelFolder folder, string name, string draftPath)
    {
        this.folder = folder;
        this.name = name;
        this.draftPath = draftPath;
        var draft = File.Exists(draftPath) ? JsonSerializer.Deserialize<Draft>(File.ReadAllBytes(draftPath)) : null;
        basis = draft?.Basis ?? ReadDisk() ?? throw new InputException($"there is no model \"{name}\" in this folder");
        text = draft?.Text ?? Decode(basis);
    }

    private bool IsChanged => text != Decode(basis);

    /// <summary>Looks at the disk, and takes what is there unless that would lose unsaved text.</summary>
    public DocumentState Refresh()
    {
        lock (gate)
        {
            var disk = ReadDisk();
            if (disk is null || disk.AsSpan().SequenceEqual(basis))
            {
                return new(text, revision, IsChanged || disk is null, null);
            }

            if (IsChanged && Decode(disk) != text)
            {
                return new(text, revision, true, Decode(disk));
            }

            Take(disk);
            return new(text, revision, false, null);
        }
    }

    /// <param name="seen">The revision that the typist began from.</param>
    public void Change(string typed, int seen)
    {
        lock (gate)
        {
            // Typing that crossed with a reload began from the file as it was, and so conflicts with it as it is.
            if (seen != revision)
            {
                basis = earlierBasis;
                revision = seen;
            }

            text = typed;
            KeepDraft();
        }
    }

    /// <param name="overwritten">The conflicting text that the user has seen, and chooses to lose.</param>
    /// <exception cref="InputException">The disk holds any other change.</exception>
    public void Save(string? overwritten = null)
    {
        lock (gate)
        {
            if (Refresh().Conflict is { } conflict && conflict != overwritten)
            {
                throw new InputException($"{name} was changed elsewhere; choose under Edit which version to keep");
            }

            var content = TextDecoder.EncodeLike(basis, text);
            folder.Replace(name, content);
            basis = content;
            KeepDraft();
        }
    }

    /// <summary>Drops the unsaved text for what is on disk.</summary>
    public void Discard()
    {
        lock (gate)
        {
            Take(ReadDisk() ?? basis);
        }
    }

    /// <summary>Changes the file itself, which must have no unsaved text.</summary>
    public void Amend(Func<string, string> change)
    {
        lock (gate)
        {
            if (Refresh().IsUnsaved)
            {
                throw new InputException($"{name} has unsaved text; save or discard it under Edit first");
            }

            var content = TextDecoder.EncodeLike(basis, change(text));
            folder.Replace(name, content);
            Take(content);
        }
    }

    private void Take(byte[] disk)
    {
        text = Decode(disk);
        earlierBasis = basis;
        basis = disk;
        revision++;
        KeepDraft();
    }

    private void KeepDraft()
    {
        if (IsChanged)
        {
            WholeFile.Replace(draftPath, file => JsonSerializer.Serialize(file, new Draft(name, basis, text)));
        }
        else
        {
            File.Delete(draftPath);
        }
    }

    private byte[]? ReadDisk() => folder.Read(name, Limits.ModelFileBytes);

    private string Decode(byte[] content) => Diagnostics.Require(_ => TextDecoder.Decode(name, content));

    private sealed record Draft(string Name, byte[] Basis, string Text);
}
