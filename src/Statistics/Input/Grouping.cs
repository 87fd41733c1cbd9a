using PdSim.Tables;

namespace PdSim.Statistics.Input;

/// <summary>Some rows, and the values that they share. All rows together have no keys.</summary>
internal sealed record Group(IReadOnlyDictionary<string, string> Keys, int[] Rows)
{
    public string Name => Grouping.NameOf(Keys);

    public double Sum(double[] column) => Rows.Sum(row => column[row]);
}

internal static class Grouping
{
    public static Group All(Dataset data) => new(new Dictionary<string, string>(), [.. Enumerable.Range(0, data.Rows)]);

    /// <summary>The combinations that occur. Ages and other numbers rise; words keep the order of the file.</summary>
    public static List<Group> By(Dataset data, IReadOnlyList<string> headers)
    {
        CellLabel.RefuseRepeats("--by", headers);
        List<Group> groups = headers.Count == 0 ? [] : [All(data)];
        foreach (var header in headers)
        {
            var (levels, codes) = data.Categories(header);
            var starts = levels
                .Select(level => CellLabel.AsNumber(level) ?? (KeyBand.TryParse(level, out var band) ? band.Low : null))
                .ToList();
            var ordered = starts.All(start => start is not null);
            groups =
            [
                .. from parent in groups
                from rows in parent
                    .Rows.GroupBy(row => codes[row])
                    .OrderBy(rows => ordered ? starts[rows.Key] : rows.Key)
                select new Group(
                    new Dictionary<string, string>(parent.Keys) { [header] = levels[rows.Key] },
                    [.. rows]
                ),
            ];
        }

        return groups;
    }

    public static string NameOf(IReadOnlyDictionary<string, string> keys) =>
        keys.Count == 0 ? "all rows" : string.Join(", ", keys.Select(key => $"{key.Key}={key.Value}"));
}
