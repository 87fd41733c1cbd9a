using System.Text;
using PdSim.Application.Commands;
using PdSim.Application.Exploring;
using PdSim.Application.Folders;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Files;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Statistics.Parameters;
using PdSim.Statistics.Survival;

namespace PdSim.Application.Editing;

/// <summary>A table to add to a model.</summary>
/// <param name="File">Its name in the folder, with <c>#Sheet</c> for a workbook's sheet.</param>
/// <param name="Range">Empty for the whole.</param>
internal sealed record NewTable(string Name, string File, string Range, IReadOnlyList<NewColumn> Columns);

/// <param name="Name">What the model calls it.</param>
internal sealed record NewColumn(string Header, string Name, bool IsKey);

/// <summary>The changes that are made to a model file for someone who does not write its YAML.</summary>
internal sealed class ModelEdits(ModelLibrary library, ModelDocuments documents)
{
    /// <summary>A header or a file's name, as a name that a model may use.</summary>
    public static string NameFor(string text) =>
        EstimatesFile.Identifier(text).ToLowerInvariant() is [>= 'a', ..] and var name
            ? name
            : $"x_{EstimatesFile.Identifier(text).ToLowerInvariant()}";

    /// <summary>The text of a model with a further table.</summary>
    private string WithTable(string model, string text, NewTable table)
    {
        var twice = table.Columns.CountBy(column => column.Name).FirstOrDefault(name => name.Value > 1).Key;
        var fault =
            table.Name.Length == 0 || table.Columns.Any(column => column.Name.Length == 0)
                ? "give the table and each chosen column a name"
            : YamlSpan.Of(text)["tables"]?[table.Name] is not null || NamesIn(model, "tables").Contains(table.Name)
                ? $"the model already has a table \"{table.Name}\"; give another name"
            : !table.Columns.Any(column => column.IsKey) ? "choose at least one key, such as age, to find a row by"
            : table.Columns.All(column => column.IsKey) ? "choose at least one column of values"
            : twice is not null ? $"two columns are named \"{twice}\""
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }

        var keys = table.Columns.Where(column => column.IsKey).Select(column => YamlEdit.Scalar(column.Name));
        var columns = table.Columns.Select(column =>
            $"{YamlEdit.Scalar(column.Name)}: {YamlEdit.Scalar(column.Header)}"
        );
        var range = table.Range.Length == 0 ? "" : $", range: {YamlEdit.Scalar(table.Range)}";
        return YamlEdit.Set(
            text,
            ["tables", table.Name],
            $"{{file: {YamlEdit.Scalar(PathFrom(model, table.File))}{range}, keys: [{string.Join(", ", keys)}], "
                + $"columns: {{{string.Join(", ", columns)}}}}}"
        );
    }

    /// <summary>Adds a table to the model file, unless the model could not then be read.</summary>
    public void AddTable(string model, NewTable table) =>
        documents
            .Open(model)
            .Amend(text =>
            {
                var amended = WithTable(model, text, table);
                Read(model, amended);
                return amended;
            });

    /// <summary>
    /// Writes new values into the model file, and gives any warnings. Each keeps its range, distribution and label.
    /// </summary>
    public List<string> SaveValues(string model, IReadOnlyDictionary<string, double> values)
    {
        List<string> warnings = [];
        documents
            .Open(model)
            .Amend(text =>
            {
                foreach (var (name, value) in values)
                {
                    var isPlain = YamlSpan.Of(text)["parameters"]?[name] is { IsMap: false };
                    string[] path = isPlain ? ["parameters", name] : ["parameters", name, "value"];
                    text = YamlEdit.Set(text, path, ExploredModel.Write(value));
                }

                var amended = Read(model, text);
                warnings.AddRange(InputWarnings.IgnoredByPsa(amended, values.Keys));
                var saved = ParameterValues.OwnOf(amended);
                return values.All(value => saved[value.Key] == value.Value)
                    ? text
                    : throw new InputException("these values cannot be written into this file; change them under Edit");
            });
        return warnings;
    }

    /// <summary>
    /// Writes the file of <c>--as-curves</c> or <c>--as-parameters</c> beside a model, and makes the model extend it.
    /// Gives what the user should be told.
    /// </summary>
    /// <param name="families">For a survival fit, the chosen family of each group of fits.</param>
    public List<string> AddEstimates(
        string model,
        Estimation estimation,
        string prefix,
        IReadOnlyDictionary<string, string> families
    )
    {
        if (estimation.Files.HasChanged)
        {
            throw new InputException("the data have changed since these estimates were made; estimate again");
        }

        EstimatesFile.CheckPrefix(prefix);
        var part = estimation.Result is SurvivalResult fit
            ? Curves(fit, prefix, families)
            : Parameters(EstimatesFile.Of(estimation.Result, prefix is "" or [.., '_'] ? prefix : prefix + "_"));
        var stem = $"{Path.ChangeExtension(model, null)}-{(prefix.Length > 0 ? prefix : part.Section)}";
        var file = library.Folder.FreeName(stem, ".yaml");
        var names = YamlSpan.Of(part.Text)[part.Section]!.Children.Chunk(2).Select(entry => entry[0].Text!).ToList();
        var replaced = Inherited(model, part.Section).Where(old => names.Contains(old.Name)).ToList();
        if (part.Section == "curves" && replaced.Find(old => old.IsInPart) is { } taken)
        {
            throw new InputException(
                $"{model} already has the curve {taken.Name}, from {taken.File}; give another start for each name"
            );
        }

        List<string> kept = [];
        library.Folder.Create(file, Encoding.UTF8.GetBytes(part.Text));
        try
        {
            documents
                .Open(model)
                .Amend(text =>
                {
                    var own = YamlSpan.Of(text)[part.Section];

                    // An arm's curve that only names one of these fits is an earlier choice among them.
                    bool IsChoice(string name) => part.Chosen.ContainsKey(name) && names.Contains(own![name]!.Text!);
                    kept = names.FindAll(name => own?[name] is not null && !IsChoice(name));
                    if (part.Section == "curves" && kept.Count > 0)
                    {
                        throw new InputException(
                            $"{model} has its own {PlainText.List(kept)}; give another start for each name"
                        );
                    }

                    return part.Chosen.Aggregate(
                        YamlEdit.Append(text, "extends", Path.GetFileName(file)),
                        (so, curve) => YamlEdit.Set(so, ["curves", curve.Key], curve.Value)
                    );
                });
        }
        catch
        {
            File.Delete(library.Folder.PathOf(file));
            throw;
        }

        var offered = part.Chosen.Count > 0 ? part.Chosen.Keys.ToList() : names;
        List<string> told = [$"{model} now extends {file}, and can use {PlainText.List(offered)}.", .. part.Warnings];
        told.AddRange(
            replaced
                .Where(old => !kept.Contains(old.Name))
                .GroupBy(old => old.File, old => old.Name)
                .Select(old => $"They replace {PlainText.List(old)} from {old.Key}.")
        );
        if (kept.Count > 0)
        {
            told.Add($"The model's own {PlainText.List(kept)} still win; remove them to use the estimates.");
        }

        return told;
    }

    /// <summary>A start for the names of a survival fit, which none of a model's curves has.</summary>
    public string FreePrefix(string model)
    {
        var curves = model.Length == 0 ? [] : NamesIn(model, "curves");
        return Enumerable
            .Range(1, int.MaxValue)
            .Select(count => count == 1 ? "fit" : $"fit{count}")
            .First(prefix => !curves.Exists(curve => curve.StartsWith(prefix + "_", StringComparison.Ordinal)));
    }

    private static Part Parameters(EstimatesFile file) => new("parameters", file.Text, file.Warnings, []);

    private static Part Curves(SurvivalResult fit, string prefix, IReadOnlyDictionary<string, string> families)
    {
        if (fit.Unit is null)
        {
            throw new InputException("a model must know the unit of the times; choose one, and fit again");
        }

        var file = new CurvesFile(fit, prefix);
        var chosen = fit
            .KaplanMeier.Keys.Where(arm => families.ContainsKey(fit.GroupOf(arm)))
            .ToDictionary(arm => file.Name(arm), arm => file.Name(arm, families[fit.GroupOf(arm)]));
        return new("curves", file.Text, file.Warnings, chosen);
    }

    private static string PathFrom(string model, string file)
    {
        var from = model.Split('/')[..^1];
        var to = file.Split('/');
        var shared = from.Zip(to[..^1]).TakeWhile(pair => pair.First == pair.Second).Count();
        return string.Join('/', Enumerable.Repeat("..", from.Length - shared).Concat(to[shared..]));
    }

    /// <summary>What the files that a model extends define in one section.</summary>
    private List<InheritedName> Inherited(string model, string section)
    {
        var merged = Merged(model);
        return
        [
            .. from layer in merged.Layers.SkipLast(1)
            from entry in (layer[section] as YamlMap)?.Entries ?? []
            where (merged.Root[section] as YamlMap)?[entry.Name] is not null
            select new InheritedName(entry.Name, layer.Location.File, IsInPart: layer["states"] is null),
        ];
    }

    /// <summary>The names in one section of a model, its own and inherited.</summary>
    private List<string> NamesIn(string model, string section) =>
        [.. from entry in (Merged(model).Root[section] as YamlMap)?.Entries ?? [] select entry.Name];

    private MergedModel Merged(string model)
    {
        var bundle = library.Load(model);
        return Inheritance.Merge(bundle.Entry, bundle.Files.GetValueOrDefault, new Diagnostics());
    }

    private Model Read(string model, string text) =>
        ModelReader.Read(library.Load(model, new(ModelLibrary.EntryOf(model), Encoding.UTF8.GetBytes(text))));

    /// <param name="Chosen">For each arm's curve, the fit that it stands for.</param>
    private sealed record Part(
        string Section,
        string Text,
        IReadOnlyList<string> Warnings,
        Dictionary<string, string> Chosen
    );

    private sealed record InheritedName(string Name, string File, bool IsInPart);
}
