using PdSim.Documents;
using PdSim.Statistics.Input;
using PdSim.Tables;

namespace PdSim.Statistics.Diagnosis;

/// <summary>The column that says who is ill: binary, or with these values meaning disease.</summary>
internal sealed record GoldStandard(string Column, IReadOnlyList<string> Positive)
{
    public bool[] Read(Dataset data)
    {
        var ill =
            Positive.Count == 0
                ? data.Binary(Column, "name the values that mean disease with --positive")
                : Match(data);
        RequireBoth(data, ill.Contains(true), ill.Contains(false));
        return ill;
    }

    public void RequireBoth(Dataset data, bool anyIll, bool anyWell)
    {
        if (!anyIll || !anyWell)
        {
            throw data.Fault(
                $"nobody is {(anyIll ? "well" : "ill")} according to column \"{Column}\"; "
                    + "the analysis needs people with the disease and without it"
            );
        }
    }

    private static bool SaysNothing(string label) =>
        MissingMarks.IsWord(label) || label.ToLowerInvariant() is "unknown" or "?" or "-9" or "-99" or "999";

    private bool[] Match(Dataset data)
    {
        // A misspelt value would quietly count its people as well.
        var known = data.ValuesInFile(Column);
        if (Positive.FirstOrDefault(value => !known.Any(cell => CellLabel.Matches(value, cell))) is { } unknown)
        {
            throw data.Fault(
                $"nobody is ill with --positive \"{unknown}\": "
                    + $"no row has it in column \"{Column}\"{Spelling.Hint(unknown, known)}"
            );
        }

        var (levels, codes) = data.Labels(Column);
        var meansDisease = levels.Select(level => Positive.Any(value => CellLabel.Matches(value, level))).ToList();
        var well = levels.Where((_, code) => !meansDisease[code]).Select(level => $"\"{level}\"").ToList();
        if (levels.Where((level, code) => !meansDisease[code] && SaysNothing(level)).FirstOrDefault() is { } unsure)
        {
            data.Warn(
                $"In column \"{Column}\", \"{unsure}\" is taken to mean no disease. "
                    + "If the diagnosis is not known, write NA, and the row is dropped."
            );
        }

        if (well.Count > 1)
        {
            // Shown so that a value such as "unknown" does not pass for health unseen.
            data.Notes.Add($"In column \"{Column}\", {PlainText.List(well)} are taken to mean no disease.");
        }

        return [.. codes.Select(code => meansDisease[code])];
    }
}
