using PdSim.Documents;
using PdSim.Modeling.Distributions;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Files;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Numerics.Distributions;
using PdSim.Tables;

namespace PdSim.Modeling.Reading;

/// <summary>
/// Reads <c>covariances</c>, as a normal distribution for each member and a correlation for each pair.
/// </summary>
internal static class CovarianceSection
{
    private const double Asymmetry = 1e-6;

    /// <param name="parameters">Each member is replaced here by one that has its distribution.</param>
    public static List<(string A, string B, double Correlation)> Read(
        ParseContext context,
        MergedModel merged,
        List<Definition> parameters,
        Func<string, byte[]?> fileOf
    ) =>
        [
            .. context
                .Map(merged.Root["covariances"], "covariances")
                .Entries.SelectMany(entry =>
                    context.Diagnostics.Try(() => ReadOne(context, merged, entry, parameters, fileOf)) ?? []
                ),
        ];

    private static List<(string, string, double)>? ReadOne(
        ParseContext context,
        MergedModel merged,
        YamlEntry entry,
        List<Definition> parameters,
        Func<string, byte[]?> fileOf
    )
    {
        var what = $"the covariance \"{entry.Name}\"";
        var faultsBefore = context.Diagnostics.Count;
        var map = context.Map(entry.Value, what, "names", "matrix", "file", "source");
        var names = context.Words(context.Required(map, "names", what), "names");
        if (context.Diagnostics.Count > faultsBefore)
        {
            return null;
        }
        if (names.Count > Limits.CorrelatedParameters)
        {
            throw entry.Key.Location.Error($"at most {Limits.CorrelatedParameters:N0} parameters may be correlated");
        }
        if ((map["matrix"] is null) == (map["file"] is null))
        {
            throw entry.Key.Location.Error($"{what} needs either a matrix or a file");
        }

        var location = (map["matrix"] ?? map["file"])!.Location;
        var rows = map["matrix"] is { } written
            ? ReadMatrix(context, written)
            : ReadFile(NamedFile.Open(context, map, what, [], fileOf), names.Count);
        CheckShape(rows, names.Count, location);
        double[] sds = [.. rows.Select((row, index) => Math.Sqrt(row[index]))];
        foreach (var (index, name) in names.Index())
        {
            var isHeld = IsHeld(context, merged, name.Text, entry.Name);
            GiveDistribution(context, parameters, name, sds[index], entry.Name, isHeld);
        }

        List<(string, string, double)> pairs =
        [
            .. from row in Enumerable.Range(0, names.Count)
            from column in Enumerable.Range(0, row)
            where rows[row][column] != 0
            select (names[row].Text, names[column].Text, rows[row][column] / (sds[row] * sds[column])),
        ];
        return Copula.Of(pairs) is not null
            ? pairs
            : throw location.Error(
                $"the matrix of {what} is not positive definite, so no distribution has it",
                "Check the order of the names. A matrix that was rounded for print may need more digits."
            );
    }

    private static double[][] ReadMatrix(ParseContext context, YamlNode node)
    {
        double Number(YamlNode cell) =>
            context.Expression(cell, "a covariance") is var expression
            && expression.Parts().All(part => part is Literal or OperationCall)
            && Calculator.Evaluate(expression, _ => double.NaN) is var value
            && double.IsFinite(value)
                ? value
                : throw cell.Location.Error("a covariance must be a number");
        return
        [
            .. context
                .List(node, "matrix")
                .Select(row => context.List(row, "a row of the matrix").Select(Number).ToArray()),
        ];
    }

    // R writes the parameters' names in a first column, and an empty cell may stand above the diagonal.
    private static double[][] ReadFile(Table table, int size)
    {
        var first = table.Headers.Count == size + 1 ? 1 : 0;
        double Number(int row, int column) =>
            table.TryNumber(row, column, out var value)
                ? value
                : throw table.Fault(row, column, $"\"{table.Cell(row, column)}\" is not a number");
        return
        [
            .. Enumerable
                .Range(0, table.RowCount)
                .Select(row =>
                    Enumerable
                        .Range(first, table.Headers.Count - first)
                        .TakeWhile(column => column - first <= row || !table.CellSpan(row, column).IsEmpty)
                        .Select(column => Number(row, column))
                        .ToArray()
                ),
        ];
    }

    private static void CheckShape(double[][] rows, int size, SourceLocation location)
    {
        var isWhole = Array.TrueForAll(rows, row => row.Length == size);
        if (rows.Length != size || !(isWhole || rows.Index().All(row => row.Item.Length == row.Index + 1)))
        {
            throw location.Error(
                $"there are {size} names, so the matrix needs {size} rows of {size} numbers, or its lower triangle",
                $"It has {PlainText.Count(rows.Length, "row")}. A file starts with a row of headers, as R's "
                    + "write.csv gives it."
            );
        }

        for (var row = 0; row < size; row++)
        {
            if (rows[row][row] < 0)
            {
                throw location.Error(
                    $"a variance cannot be negative, and that in row {row + 1} is {rows[row][row]:G6}"
                );
            }
            for (var column = 0; column < row && isWhole; column++)
            {
                if (
                    Math.Abs(rows[row][column] - rows[column][row])
                    > Asymmetry * Math.Sqrt(rows[row][row] * rows[column][column])
                )
                {
                    throw location.Error(
                        $"the matrix is not symmetric: row {row + 1}, column {column + 1} is "
                            + $"{rows[row][column]:G6}, and its mirror image is {rows[column][row]:G6}",
                        "If it is a Cholesky factor L, give L times its transpose."
                    );
                }
            }
        }
    }

    /// <summary>Whether a member is fixed, or has a plain value in a later file than its covariance.</summary>
    private static bool IsHeld(ParseContext context, MergedModel merged, string name, string covariance)
    {
        YamlNode? MemberIn(YamlMap file) => (file["parameters"] as YamlMap)?[name];

        // Any other distribution is refused.
        if ((MemberIn(merged.Root) as YamlMap)?["distribution"] is not null)
        {
            return true;
        }

        var stated = merged.Layers.FindLastIndex(file =>
            (file["covariances"] as YamlMap)?[covariance] is YamlMap map && map.Entries.Any(key => key.Name != "source")
        );
        if (merged.Layers.Skip(stated + 1).Select(MemberIn).OfType<YamlText>().LastOrDefault() is not { } plain)
        {
            return false;
        }

        context.Diagnostics.Warn(
            $"{plain.Location}: this plain value of \"{name}\" drops its spread in the covariance \"{covariance}\", "
                + "so it is taken as certain. Write {value: ...} to draw it, with distribution: fixed to hold it."
        );
        return true;
    }

    private static void GiveDistribution(
        ParseContext context,
        List<Definition> parameters,
        YamlText name,
        double sd,
        string covariance,
        bool isHeld
    )
    {
        var index = parameters.FindIndex(parameter => parameter.Name == name.Text);
        if (index < 0)
        {
            throw name.Location.Error(
                "there is no parameter "
                    + $"\"{name.Text}\"{Spelling.Hint(name.Text, parameters.Select(parameter => parameter.Name))}"
            );
        }
        if (parameters[index].Distribution is { } own)
        {
            throw name.Location.Error(
                $"\"{name.Text}\" has a distribution already, at {own.Location}",
                "A member of covariances takes its distribution from that one matrix, so remove the other."
            );
        }

        var arguments = new Dictionary<string, Expression>
        {
            ["sd"] = ParseContext.Constant(name.Location, isHeld ? 0 : sd),
        };
        var normal = new Distribution(
            name.Location,
            isHeld ? "fixed" : $"normal(sd={sd:G6}), jointly in {covariance}",
            DistributionFamily.Normal,
            arguments,
            null
        )
        {
            IsHeld = isHeld,
        };
        parameters[index] = parameters[index].With(normal);
        context.Definitions[name.Text] = parameters[index];
    }
}
