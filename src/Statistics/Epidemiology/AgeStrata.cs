using PdSim.Statistics.Input;
using PdSim.Tables;

namespace PdSim.Statistics.Epidemiology;

/// <summary>
/// The bands in which the data and a standard agree: their ages, weights that sum to 1, and each row's band.
/// </summary>
internal sealed record AgeStrata(IReadOnlyList<string> Names, double[] Weights, int[] OfRow)
{
    public const string NotAnAge = "is not an age or a band of ages; write it as in 65-69, 90+ or 72";

    public static AgeStrata Match(Dataset data, string header, StandardPopulation standard)
    {
        var (labels, codes) = data.Labels(header);
        var ofLabel = labels
            .Select(
                (label, code) =>
                    KeyBand.TryParse(label, out var band)
                        ? band
                        : throw data.CellFault(Array.IndexOf(codes, code), header, NotAnAge)
            )
            .ToList();
        InputException Fault(KeyBand band, string complaint) =>
            data.CellFault(Array.IndexOf(codes, ofLabel.IndexOf(band)), header, complaint);

        var bands = ofLabel.Distinct().OrderBy(band => band.Low).ToList();
        var stratumOf = bands.ToDictionary(band => band, band => Enclose(band, standard, Fault));
        foreach (var (younger, older) in bands.Zip(bands.Skip(1)))
        {
            // Among people's own ages, a year that nobody has is no gap unless it leaves a standard band empty.
            var areSingleYears = younger.High - younger.Low == 1 && older.High - older.Low == 1;
            if (older.Low < younger.High)
            {
                throw Fault(older, $"overlaps {younger}");
            }

            if (areSingleYears ? stratumOf[older].Low > stratumOf[younger].High : older.Low > younger.High)
            {
                throw Fault(
                    older,
                    $"leaves a gap after {younger}: no row has ages {new KeyBand(younger.High, older.Low)}"
                );
            }
        }

        var strata = bands.Select(band => stratumOf[band]).Distinct().ToList();
        foreach (
            var stratum in strata.Where(stratum =>
                bands.Where(band => stratumOf[band] == stratum).Sum(band => band.High - band.Low)
                < stratum.High - stratum.Low
            )
        )
        {
            data.Warn(
                $"The data cover only some ages of the standard's band {stratum}; "
                    + "their rate is given that band's whole weight."
            );
        }

        var people = strata
            .Select(stratum => standard.Bands.Where(band => Overlap(band.Ages, stratum)).Sum(band => band.People))
            .ToList();
        var total =
            people.Sum() > 0
                ? people.Sum()
                : throw data.Fault($"the standard, {standard.Title}, has nobody at the ages in column \"{header}\"");
        var stratumOfLabel = ofLabel.Select(band => strata.IndexOf(stratumOf[band])).ToList();
        return new(
            [.. strata.Select(stratum => stratum.ToString())],
            [.. people.Select(count => count / total)],
            [.. codes.Select(code => stratumOfLabel[code])]
        );
    }

    private static bool Overlap(KeyBand first, KeyBand second) => first.Low < second.High && second.Low < first.High;

    // The one standard band that holds this band, or this band if it is made of whole ones.
    private static KeyBand Enclose(
        KeyBand band,
        StandardPopulation standard,
        Func<KeyBand, string, InputException> fault
    )
    {
        var covered = new KeyBand(standard.Bands[0].Ages.Low, standard.Bands[^1].Ages.High);
        if (band.Low < covered.Low || band.High > covered.High)
        {
            throw fault(band, $"goes outside the standard, which covers ages {covered}");
        }

        var met = standard.Bands.Select(other => other.Ages).Where(other => Overlap(other, band)).ToList();
        return met.Count == 1 ? met[0]
            : met[0].Low == band.Low && met[^1].High == band.High ? band
            : throw fault(
                band,
                $"partly overlaps the standard's band {(met[0].Low == band.Low ? met[^1] : met[0])}; "
                    + "regroup the ages, or give a standard with the same bands"
            );
    }
}
