using PdSim.Modeling.Expressions;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Lookup;

/// <summary>A key whose cells are words: the sex, or the state on an axis.</summary>
/// <param name="Axis">-1 for sex.</param>
internal sealed record WordKey(string Name, int Axis);

internal enum KeyRule
{
    Bands,
    HoldLast,
    Interpolate,
}

internal sealed record NumberKey(Name Name, KeyRule Rule);

/// <summary>Rows that are found by a person's keys.</summary>
/// <param name="NumberKeys">
/// In the order of searching: plain bands, those that hold their last row, then the interpolated one.
/// </param>
/// <param name="Parts">The rows for each combination of word keys, by <see cref="PartOf"/>.</param>
internal sealed record LookupTable(
    string Name,
    SourceLocation Location,
    IReadOnlyList<WordKey> WordKeys,
    IReadOnlyList<NumberKey> NumberKeys,
    IReadOnlyDictionary<string, RowIndex> Parts,
    TableSummary Summary
)
{
    /// <summary>A sentence on the rows of its file that were left out, to go with an error for a missing row.</summary>
    public string? LeftOut { get; init; }

    /// <summary>Each row's ages; null unless age is a key in bands.</summary>
    public KeyBand[]? AgeBands { get; init; }

    /// <summary>The columns that hold a band's total; null if neither the model nor a header says.</summary>
    public IReadOnlyList<string>? Spread { get; init; }
    private Dictionary<int, (double[] Words, RowIndex Rows)[]>? byWords;

    public Dependencies KeyDependencies { get; } =
        WordKeys.Aggregate(Dependencies.None, (all, key) =>
            all | (key.Axis < 0 ? Dependencies.Sex : BuiltInNames.AxisBit(key.Axis))
        );

    public static string PartOf(IReadOnlyList<WordKey> keys, Func<WordKey, int> valueOf) =>
        string.Join(',', keys.Select(key => valueOf(key).ToString()));

    /// <summary>The rows for a value of each word key; null if there are none.</summary>
    public RowIndex? RowsOf(ReadOnlySpan<double> words)
    {
        byWords ??= Parts
            .ToLookup(part => HashOf([.. ValuesIn(part.Key)]), part => ((double[])[.. ValuesIn(part.Key)], part.Value))
            .ToDictionary(alike => alike.Key, alike => alike.ToArray());
        foreach (var (values, rows) in byWords.GetValueOrDefault(HashOf(words)) ?? [])
        {
            if (words.SequenceEqual(values))
            {
                return rows;
            }
        }

        return null;
    }

    private static int HashOf(ReadOnlySpan<double> words)
    {
        var hash = 0;
        foreach (var word in words)
        {
            hash = (hash * 1009) + (int)word;
        }
        return hash;
    }

    public static IEnumerable<int> ValuesIn(string part) =>
        part.Split(',', StringSplitOptions.RemoveEmptyEntries).Select(int.Parse);
}

/// <param name="numbers">Each row's cell, where that is a number.</param>
/// <param name="expressions">The other cells, by row.</param>
internal sealed class TableColumn(LookupTable table, double[] numbers, IReadOnlyDictionary<int, Expression> expressions)
{
    public LookupTable Table => table;

    public double[] Numbers => numbers;

    public IReadOnlyDictionary<int, Expression> ExpressionCells => expressions;

    /// <summary>All that a look-up may evaluate.</summary>
    public IEnumerable<Expression> Expressions =>
        table.NumberKeys.Select(key => (Expression)key.Name).Concat(expressions.Values);
}
