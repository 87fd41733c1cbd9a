using System.Text;
using PdSim.Application.Authoring;
using PdSim.Modeling;
using PdSim.Modeling.Files;
using PdSim.Modeling.Text;

namespace PdSim.Application.Folders;

/// <param name="Name">A path in the folder, a built-in model's name, or <c>example:</c> and an example's.</param>
internal sealed record ListedModel(string Name, string Title, string? Notes)
{
    public bool IsTitled { get; init; }

    /// <summary>The files that it extends.</summary>
    public IReadOnlyList<string> Parents { get; init; } = [];
}

/// <summary>The models that can be opened from a folder: its own, the built-in ones and the examples.</summary>
internal sealed class ModelLibrary(ModelFolder folder)
{
    public const string FirstExample = Example + "first-model";

    private const string Example = "example:";
    private const string ExampleFolder = "examples/";

    // A build on Windows names its resources with backslashes.
    private static readonly Dictionary<string, string> ExampleFiles = typeof(ModelLibrary)
        .Assembly.GetManifestResourceNames()
        .ToDictionary(name => name.Replace('\\', '/'));

    public static IReadOnlyList<ListedModel> BuiltIn =>
        field ??= [.. ModelFiles.BuiltInNames.Select(name => Describe(name, ReadShipped(name))!)];

    public static IReadOnlyList<ListedModel> Examples =>
        field ??= [
            .. ExampleFiles
                .Keys.Where(file => file.StartsWith(ExampleFolder, StringComparison.Ordinal))
                .Where(BundlePath.IsModelFile)
                .Select(file => Example + file[ExampleFolder.Length..^".yaml".Length])
                .OrderBy(name => name != FirstExample)
                .ThenBy(name => name, StringComparer.Ordinal)
                .Select(name => Describe(name, ReadShipped(name)))
                .OfType<ListedModel>(),
        ];

    public ModelFolder Folder => folder;

    /// <summary>Is given each data file that a command reads from the folder.</summary>
    public FileWatch? DataRead { get; init; }

    public static bool IsExample(string name) => name.StartsWith(Example, StringComparison.Ordinal);

    /// <summary>Whether it is a file of the folder, and so can be changed.</summary>
    public static bool IsOwn(string name) => !IsExample(name) && !ModelFiles.IsBuiltIn(name);

    /// <summary>Its name with no folder and no ending.</summary>
    public static string StemOf(string name) =>
        Path.GetFileNameWithoutExtension(IsExample(name) ? name[Example.Length..] : name);

    /// <summary>What a bundle and its errors call the model file.</summary>
    public static string EntryOf(string name) =>
        IsOwn(name) ? Path.GetFileName(name)
        : IsExample(name) ? StemOf(name) + ".yaml"
        : BundlePath.OfBuiltIn(name);

    /// <summary>How a command names it. An example must be copied first.</summary>
    public static string ArgumentFor(string name) => IsExample(name) ? EntryOf(name) : name;

    /// <summary>The folder's models. Parts of models, and YAML files of other kinds, are left out.</summary>
    public List<ListedModel> Own()
    {
        var models = folder.Files().Where(BundlePath.IsModelFile).Select(DescribeOwn).OfType<ListedModel>().ToList();
        var extended = models.SelectMany(model => model.Parents).ToHashSet();
        return models.FindAll(model => model.IsTitled || !extended.Contains(model.Name));
    }

    /// <param name="draft">Stands in for one of the model's files, which it names as a bundle does.</param>
    /// <param name="watch">Is given each file that is read.</param>
    public ModelBundle Load(string name, DataFile? draft = null, FileWatch? watch = null)
    {
        if (!IsOwn(name))
        {
            return IsExample(name) ? GatherShipped(name) : ModelFiles.Load(name);
        }

        byte[]? ReadOwn(string file, int limit)
        {
            var place = BundlePath.Beside(name, file);
            watch?.Add(folder.PathOf(place));
            return file == draft?.Name ? draft.Content : folder.Read(place, limit) ?? ModelFiles.ReadBuiltIn(file);
        }

        return BundlePath.IsModelFile(name) && ReadOwn(EntryOf(name), Limits.ModelFileBytes) is not null
            ? ModelFiles.Gather(EntryOf(name), ReadOwn)
            : throw new InputException($"there is no model \"{name}\" in this folder");
    }

    /// <summary>The name in the folder of one of a model's files; null if it ships with PdSim.</summary>
    public string? PlaceOf(string model, string file) =>
        IsOwn(model) && BundlePath.Beside(model, file) is var place && (file == EntryOf(model) || folder.Has(place))
            ? place
            : null;

    /// <summary>
    /// Copies a built-in model or an example into the folder, with its tables. Gives the copy's name.
    /// </summary>
    public string Copy(string name)
    {
        var bundle = GatherShipped(name);
        var files = bundle
            .Files.Where(file => !file.Key.StartsWith(BundlePath.BuiltInFolder, StringComparison.Ordinal))
            .ToList();
        if (files is [var only])
        {
            var copy = folder.FreeName(StemOf(name), ".yaml");
            folder.Create(copy, only.Value);
            return copy;
        }

        var home = folder.FreeName(StemOf(name));
        files.ForEach(file => folder.Create($"{home}/{file.Key}", file.Value));
        return $"{home}/{bundle.Entry}";
    }

    /// <summary>Writes the starter model, and gives its name.</summary>
    public string CreateStarter(string typed)
    {
        var stem = BundlePath.IsModelFile(typed.Trim()) ? Path.ChangeExtension(typed.Trim(), null) : typed.Trim();
        var name = FileNames.Checked(stem) + ".yaml";
        if (folder.Has(name))
        {
            throw new InputException($"there is already a file \"{name}\"; give another name");
        }

        folder.Create(name, Encoding.UTF8.GetBytes(NewModel.Starter));
        return name;
    }

    /// <summary>Null unless it is among the examples' files.</summary>
    public static byte[]? ReadExampleFile(string file)
    {
        if (!ExampleFiles.TryGetValue(ExampleFolder + file, out var resource))
        {
            return null;
        }

        using var stream = typeof(ModelLibrary).Assembly.GetManifestResourceStream(resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>The model file of a built-in model or an example.</summary>
    private static byte[] ReadShipped(string name) =>
        ReadBeside(name, StemOf(name) + ".yaml") ?? throw new InputException($"there is no model \"{name}\"");

    private static byte[]? ReadBeside(string model, string file) =>
        IsExample(model)
            ? ReadExampleFile(BundlePath.Beside(model[Example.Length..], file))
            : ModelFiles.ReadBuiltIn(BundlePath.BuiltInFolder + file);

    private static ModelBundle GatherShipped(string name) =>
        ModelFiles.Gather(StemOf(name) + ".yaml", (file, _) => ReadBeside(name, file) ?? ModelFiles.ReadBuiltIn(file));

    private static ListedModel? Describe(string name, byte[] content)
    {
        var root = YamlReader.Read(name, content, new Diagnostics());
        string? Text(string key) => (root[key] as YamlText)?.Text.Trim();
        var parents = (root["extends"] as YamlList)?.Items ?? [root["extends"]!];
        return (root["states"] ?? root["extends"]) is null
            ? null
            : new ListedModel(name, Text("title") ?? StemOf(name), Text("notes"))
            {
                IsTitled = Text("title") is not null,
                Parents = [.. parents.OfType<YamlText>().Select(parent => BundlePath.Beside(name, parent.Text))],
            };
    }

    private ListedModel? DescribeOwn(string name)
    {
        try
        {
            return folder.Read(name, Limits.ModelFileBytes) is { } content ? Describe(name, content) : null;
        }
        catch (InputException)
        {
            return new ListedModel(name, StemOf(name), "This file cannot be read as a model. Edit it to see why.");
        }
    }
}
