using PdSim.Documents;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>Reads the rows of a survey that make a population.</summary>
internal sealed class SampleReader
{
    private const string Age = BuiltInNames.Age;
    private const string SexColumn = "sex";
    private readonly ParseContext context;
    private readonly Table table;
    private readonly Dictionary<string, YamlText[]> headers;
    private readonly HashSet<int> used = [];

    private SampleReader(ParseContext context, Table table, Dictionary<string, YamlText[]> headers)
    {
        this.context = context;
        this.table = table;
        this.headers = headers;
    }

    /// <param name="variables">What a column may give.</param>
    public static SurveySample? Read(
        ParseContext context,
        YamlNode node,
        IReadOnlyList<Sex> sexes,
        IReadOnlyList<SampleVariable> variables,
        Func<string, byte[]?> fileOf
    )
    {
        var map = context.Map(node, "sample", [.. RowSource.Keys, "weight", "columns", "source"]);
        if (node is not YamlMap || RowSource.Read(context, map, map.Location, "a sample") is not { } source)
        {
            return null;
        }

        string[] names = [Age, SexColumn, .. variables.Select(variable => variable.Name)];
        var headers = new Dictionary<string, YamlText[]>();
        foreach (var entry in context.Map(map["columns"], "columns").Entries)
        {
            headers[entry.Name] =
                names.Contains(entry.Name) && context.Text(entry.Value, "a header") is { } header
                    ? [header]
                    : throw entry.Key.Location.Error(
                        "a sample's column gives age, sex, a trait, an attribute or an axis from one header, "
                            + $"and \"{entry.Name}\" does not{Spelling.Hint(entry.Name, names)}"
                    );
        }

        var weight = context.Text(map["weight"], "weight");
        string[] expected =
        [
            .. names.Where(name => !headers.ContainsKey(name)),
            .. weight is null ? [] : new[] { weight.Text },
        ];
        var table = (source with { Columns = headers, MostBytes = Limits.SampleBytes }).Load(expected, fileOf);
        if (table.RowCount is 0 or > Limits.SampleRows)
        {
            throw source.Location.Error(
                $"a sample must have from 1 row to the limit of {Limits.SampleRows:N0}, and this one has "
                    + $"{table.RowCount:N0}"
            );
        }

        var reader = new SampleReader(context, table, headers);
        reader.used.UnionWith(source.Where.Select(filter => RowSource.Find(table, filter.Header)));
        return reader.Read(source.Location, weight, sexes, variables);
    }

    private SurveySample Read(
        SourceLocation location,
        YamlText? weight,
        IReadOnlyList<Sex> sexes,
        IReadOnlyList<SampleVariable> variables
    )
    {
        var ages = Numbers(
            Find(Age) ?? throw Lacks(Age),
            0,
            Limits.OldestAge,
            $"an age must be from 0 to the limit of {Limits.OldestAge}"
        );
        var weights = weight is null
            ? Enumerable.Repeat(1.0, table.RowCount).ToArray()
            : Numbers(Use(RowSource.Find(table, weight)), 0, double.MaxValue, "a weight may not be negative");
        var given = new Dictionary<Variable, double[]>();
        foreach (var variable in variables)
        {
            if (Find(variable.Name) is not { } column)
            {
                continue;
            }
            if (variables.Count(other => other.Name == variable.Name) > 1)
            {
                throw location.Error(
                    $"\"{variable.Name}\" is an axis and also a trait or attribute, so its column could give "
                        + "either; rename one"
                );
            }

            given[variable.Variable] = Values(column, variable);
        }

        var sample = new SurveySample(location, weights, ages, Sexes(sexes), given);
        List<string> unused =
        [
            .. table.Headers.Where((_, column) => !used.Contains(column)).Select(header => $"\"{header}\""),
        ];
        if (unused.Count > 0)
        {
            var weighting = weight is null ? " No weight is named, so every row counts alike." : "";
            context.Diagnostics.Warnings.Add(
                $"{table.Name}: these columns name nothing in the model, and are passed over: "
                    + $"{PlainText.List(unused, 12)}.{weighting}"
            );
        }

        context.Diagnostics.Warnings.AddRange(RowSource.Warnings(table));
        return sample;
    }

    private InputException Lacks(string name) =>
        new SourceLocation(table.Name, table.HeaderLine).Error(
            $"this sample has no column \"{name}\"{Spelling.Hint(name, table.Headers)}",
            $"To take it from another header, write columns: {{{name}: \"Header\"}}."
        );

    private int Use(int column)
    {
        used.Add(column);
        return column;
    }

    private int? Find(string name)
    {
        if (headers.TryGetValue(name, out var renamed))
        {
            return Use(RowSource.Find(table, renamed[0]));
        }

        // A header that columns gives to another name is not also its own.
        var column = table.FindColumn(name);
        return column < 0 || headers.Values.Any(other => table.FindColumn(other[0].Text) == column)
            ? null
            : Use(column);
    }

    private TableException Missing(int row, int column, string advice) =>
        table.Fault(
            row,
            column,
            $"\"{table.Headers[column]}\" is missing in this row; {advice}fill it in, or leave such rows out with where"
        );

    private double Number(int row, int column) =>
        table.TryNumber(row, column, out var value)
            ? value
            : throw table.Fault(
                row,
                column,
                $"\"{table.Cell(row, column)}\" under \"{table.Headers[column]}\" is not a number; give it "
                    + "one with recode, or list it under missing"
            );

    private double[] Numbers(int column, double least, double most, string rule)
    {
        var numbers = new double[table.RowCount];
        for (var row = 0; row < numbers.Length; row++)
        {
            numbers[row] = table.IsMissing(row, column) ? throw Missing(row, column, "") : Number(row, column);
            if (numbers[row] < least || numbers[row] > most)
            {
                throw table.Fault(row, column, $"{rule}, and it is {numbers[row]:G10}");
            }
        }

        return numbers;
    }

    private Sex[] Sexes(IReadOnlyList<Sex> sexes)
    {
        if (Find(SexColumn) is not { } column)
        {
            return sexes is [var only] ? [.. Enumerable.Repeat(only, table.RowCount)] : throw Lacks(SexColumn);
        }

        var known = new Dictionary<string, double>();
        double Read(int row)
        {
            if (table.IsMissing(row, column))
            {
                throw Missing(row, column, "");
            }
            if (!SexLabel.TryParse(table.Cell(row, column), out var male))
            {
                throw table.Fault(
                    row,
                    column,
                    $"\"{table.Cell(row, column)}\" is not a sex; "
                        + "say what the codes mean, as in recode: {sex: {1: male, 2: female}}"
                );
            }

            var sex = male ? Sex.Male : Sex.Female;
            return sexes.Contains(sex)
                ? (int)sex
                : throw table.Fault(
                    row,
                    column,
                    $"this row is {Population.NameOf(sex)}, which population.sexes does not list; write "
                        + "sexes: [female, male], or leave such rows out with where"
                );
        }

        return [.. Enumerable.Range(0, table.RowCount).Select(row => (Sex)Remembering(known, row, column, Read))];
    }

    // A column of labels has few that differ, so each is read once.
    private double Remembering(Dictionary<string, double> known, int row, int column, Func<int, double> read) =>
        known.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(table.CellSpan(row, column), out var value)
            ? value
            : known[table.Cell(row, column)] = read(row);

    private double[] Values(int column, SampleVariable variable)
    {
        var values = new double[table.RowCount];
        var known = new Dictionary<string, double>();
        var missing = 0;
        Func<int, double> read = row => Label(row, column, variable);
        for (var row = 0; row < values.Length; row++)
        {
            values[row] =
                variable.Variable.Kind != VariableKind.Attribute ? Remembering(known, row, column, read)
                : table.IsMissing(row, column) ? double.NaN
                : Number(row, column);
            if (double.IsNaN(values[row]))
            {
                missing += variable.CanBeMade
                    ? 1
                    : throw Missing(row, column, $"say under start how \"{variable.Name}\" is made, ");
            }
        }

        if (missing > 0)
        {
            context.Diagnostics.Warnings.Add(
                $"{table.Name}: {variable.Name} is missing in {missing:N0} of {values.Length:N0} rows, and is "
                    + "made there as the model says."
            );
        }

        WarnOfCodes(values, variable);
        return values;
    }

    // Surveys mark a refusal with a small negative whole number.
    private void WarnOfCodes(double[] values, SampleVariable variable)
    {
        var negative = Array.FindAll(values, value => value < 0);
        double[] codes = [.. negative.Distinct().Take(6).OrderDescending()];
        if (
            codes.Length is > 0 and < 6
            && negative.Length < values.Length / 2.0
            && Array.TrueForAll(codes, double.IsInteger)
        )
        {
            context.Diagnostics.Warnings.Add(
                $"{table.Name}: {variable.Name} is {string.Join(" or ", codes)} in "
                    + $"{PlainText.Count(negative.Length, "row")}, and is otherwise never negative. If that marks a "
                    + $"missing value, write missing: [{string.Join(", ", codes)}]."
            );
        }
    }

    private double Label(int row, int column, SampleVariable variable)
    {
        var cell = table.Cell(row, column);
        if (variable.States is not { } states)
        {
            return cell.ToLowerInvariant() switch
            {
                _ when table.IsMissing(row, column) => double.NaN,
                "yes" or "true" or "y" => 1,
                "no" or "false" or "n" => 0,
                _ when table.TryNumber(row, column, out var number) && number is 0 or 1 => number,
                _ => throw table.Fault(
                    row,
                    column,
                    $"the trait \"{variable.Name}\" is 1 or 0, or yes or no, and here it is \"{cell}\"; say "
                        + "what the codes mean with recode, or list it under missing"
                ),
            };
        }

        // A state may be called what would otherwise be a mark for a missing cell.
        var alike = states
            .Index()
            .Where(state => HeaderRow.Key(state.Item) == HeaderRow.Key(cell) && !table.IsListedAsMissing(cell))
            .ToList();
        return (alike.Count > 1 ? alike.FindAll(state => state.Item == cell) : alike) is [var only] ? only.Index
            : table.IsMissing(row, column) ? double.NaN
            : throw table.Fault(
                row,
                column,
                $"\"{cell}\" is not a state of \"{variable.Name}\"{Spelling.Hint(cell, states)}; recode can "
                    + "say what a code means"
            );
    }
}

/// <summary>Something that a sample's column may give.</summary>
/// <param name="CanBeMade">Whether the model says how to make it where a cell is missing.</param>
/// <param name="States">Null unless it is an axis.</param>
internal sealed record SampleVariable(
    string Name,
    Variable Variable,
    bool CanBeMade,
    IReadOnlyList<string>? States = null
);
