using PdSim.Analysis.Sensitivity;
using PdSim.Application.Folders;
using PdSim.Modeling;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Application.Exploring;

/// <param name="Row">Its place among the table's cases, from 0.</param>
internal sealed record NamedCase(int Row, string Name, IReadOnlyDictionary<string, double> Values);

/// <summary>A model's kept cases: a table beside it, which <c>--cases</c> reads too.</summary>
internal sealed class NamedCases(ModelFolder folder, string modelName, ExploredModel model)
{
    public string File { get; } = FileOf(modelName);

    public static string FileOf(string model) =>
        ModelLibrary.IsOwn(model)
            ? Path.ChangeExtension(model, "cases.csv")
            : $"{ModelLibrary.StemOf(model)}.cases.csv";

    /// <summary>Those that change only numbers. One that changes a curve cannot be shown among the inputs.</summary>
    public List<NamedCase> All() =>
        Read() is { } list ? [.. CasesIn(list).Where((_, row) => list.Curves?[row].Count is null or 0)] : [];

    /// <exception cref="InputException">The name is empty or taken.</exception>
    public void Add(string name, IReadOnlyDictionary<string, double> values)
    {
        name = name.Trim();
        var cases = ReadToRewrite();
        var fault =
            name.Length == 0 ? "give the case a name"
            : name[0] is '=' or '+' or '-' or '@'
                ? $"a spreadsheet would take a name that starts with {name[0]} for a formula; start it with a word"
            : cases.Exists(known => known.Name == name) ? $"there is already a case \"{name}\"; give another name"
            : null;
        Write(fault is null ? [.. cases, new(cases.Count, name, values)] : throw new InputException(fault));
    }

    /// <exception cref="InputException">Its row no longer holds this case.</exception>
    public void Remove(NamedCase chosen)
    {
        var cases = ReadToRewrite();
        if (
            cases.ElementAtOrDefault(chosen.Row) is not { } now
            || now.Name != chosen.Name
            || !now.Values.ToHashSet().SetEquals(chosen.Values)
        )
        {
            throw new InputException($"{File} was changed elsewhere, so nothing is removed; choose the case again");
        }

        cases.RemoveAt(chosen.Row);
        Write(cases);
    }

    private static List<NamedCase> CasesIn(CaseList list) =>
        [
            .. list.Cases.Select(
                (values, index) =>
                    new NamedCase(
                        index,
                        list.Names?[index] is { Length: > 0 } name ? name : $"Case {index + 1}",
                        values
                    )
            ),
        ];

    private CaseList? Read() =>
        folder.Read(File, Limits.TableBytes) is { } content ? CaseFile.Read(new(File, content), model.Model) : null;

    private List<NamedCase> ReadToRewrite() =>
        Read() switch
        {
            null => [],
            { Notices: [], Curves: null } list when !HasOwnNumbers() => CasesIn(list),
            _ => throw new InputException(
                new Problem("this table holds more than the cases' names and values, so change it in a spreadsheet")
                {
                    File = File,
                }
            ),
        };

    // A table that is written again is numbered from 1.
    private bool HasOwnNumbers()
    {
        var table = Diagnostics.Require(_ =>
            TableReader.Read(File, folder.Read(File, Limits.TableBytes) ?? [], [CaseFile.NumberHeader])
        );
        var column = table.Headers.ToList().IndexOf(CaseFile.NumberHeader);
        return column >= 0 && Enumerable.Range(0, table.RowCount).Any(row => table.Cell(row, column) != $"{row + 1}");
    }

    private void Write(List<NamedCase> cases)
    {
        if (cases.Count == 0)
        {
            System.IO.File.Delete(folder.PathOf(File));
            return;
        }

        var content = CaseFile.Write(cases.ConvertAll(one => one.Values), cases.ConvertAll(one => one.Name));
        var readBack = CasesIn(CaseFile.Read(new(File, content), model.Model));
        if (readBack.Count != cases.Count)
        {
            throw new InputException("a table cannot hold a case of that name; give another");
        }

        folder.Replace(File, content);
    }
}
