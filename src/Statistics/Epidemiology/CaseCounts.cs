using PdSim.Documents;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Epidemiology;

/// <summary>Each row's cases, and the people or the person-years that they arose from.</summary>
internal sealed record CaseCounts(double[] Cases, double[] Denominators)
{
    public static CaseCounts InTime(Dataset data, string cases, string personYears)
    {
        var counts = new CaseCounts(data.Events(cases), data.Amounts(personYears));
        return counts.FirstRow((events, time) => events > 0 && time == 0) is { } row
            ? throw data.CellFault(
                row,
                personYears,
                $"gives no person-time, but \"{cases}\" has {PlainText.Count(counts.Cases[row], "case")}"
            )
            : counts;
    }

    /// <summary>With no column of people, each row is one person.</summary>
    public static CaseCounts AmongPeople(Dataset data, string cases, string? people)
    {
        var counts = new CaseCounts(
            data.Events(cases),
            people is null ? [.. Enumerable.Repeat(1.0, data.Rows)] : data.Counts(people)
        );
        if (counts.FirstRow((events, all) => events > all) is not { } row)
        {
            return counts;
        }

        throw data.CellFault(
            row,
            cases,
            people is null
                ? "is more cases than people: with no --population or --person-years, each row is one person"
                : $"is more cases than people: \"{people}\" is {counts.Denominators[row]}"
        );
    }

    private int? FirstRow(Func<double, double, bool> isFaulty) =>
        Enumerable
            .Range(0, Cases.Length)
            .Where(row => isFaulty(Cases[row], Denominators[row]))
            .Cast<int?>()
            .FirstOrDefault();
}
