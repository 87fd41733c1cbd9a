using PdSim.Statistics.Input;

namespace PdSim.Statistics.Diagnosis;

internal sealed record BetaPrior(double Alpha, double Beta)
{
    public static BetaPrior Flat { get; } = new(1, 1);
}

internal sealed record PriorRow(int Line, string Parameter, string Test, double Alpha, double Beta);

/// <summary>
/// A prior for the prevalence, then for each test's sensitivity and specificity; and the file's rows for other tests.
/// </summary>
internal sealed record Priors(IReadOnlyList<BetaPrior> InOrder, IReadOnlyList<PriorRow> Unused)
{
    private static readonly string[] Parameters = ["prevalence", "sensitivity", "specificity"];

    public static Priors Read(DataFile? file, IReadOnlyList<string> tests)
    {
        var chosen = new PriorRow?[1 + (2 * tests.Count)];
        var unused = new List<PriorRow>();
        var table = file is null ? null : InputTable.Read(file, ["parameter", "test", "alpha", "beta"]);
        for (var index = 0; index < table?.Rows; index++)
        {
            var row = ReadRow(table, index);
            var kind = Array.IndexOf(Parameters, row.Parameter);
            var test = tests
                .ToList()
                .FindIndex(name => CellLabel.Matches(name.Replace(" ", ""), row.Test.Replace(" ", "")));
            if (kind > 0 && test < 0)
            {
                unused.Add(row);
                continue;
            }

            var place = kind == 0 ? 0 : (2 * test) + kind;
            chosen[place] = chosen[place] is { } earlier
                ? throw table.CellFault(index, table.Column("parameter"), $"repeats the prior on line {earlier.Line}")
                : row;
        }

        return new([.. chosen.Select(row => row is null ? BetaPrior.Flat : new(row.Alpha, row.Beta))], unused);
    }

    private static PriorRow ReadRow(InputTable table, int row)
    {
        var parameterColumn = table.Column("parameter");
        var testColumn = table.Column("test");
        var parameter = table.Text(row, parameterColumn).ToString().ToLowerInvariant();
        if (!Parameters.Contains(parameter))
        {
            throw table.CellFault(row, parameterColumn, "is not prevalence, sensitivity or specificity");
        }

        var hasTest = !table.IsMissing(row, testColumn);
        if (hasTest == (parameter == Parameters[0]))
        {
            throw table.CellFault(
                row,
                testColumn,
                hasTest
                    ? "must be empty, since the prevalence belongs to no test"
                    : $"must name the test whose {parameter} this is"
            );
        }

        double Shape(int column) =>
            table.Number(row, column) is > 0 and var value
                ? value
                : throw table.CellFault(row, column, "must be above 0");
        return new(
            table.LineOf(row),
            parameter,
            table.Text(row, testColumn).ToString(),
            Shape(table.Column("alpha")),
            Shape(table.Column("beta"))
        );
    }
}
