using System.Collections;

namespace PdSim.Analysis.Framing;

/// <summary>Shows figures as a result's series, without a copy of twice their size.</summary>
internal sealed class FigureSeries(double[] figures) : IReadOnlyList<double?>
{
    public int Count => figures.Length;

    public double? this[int index] => MeasureSet.Defined(figures[index]);

    public IEnumerator<double?> GetEnumerator() => figures.Select(MeasureSet.Defined).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
