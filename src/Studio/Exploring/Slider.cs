namespace PdSim.Studio.Exploring;

/// <summary>
/// From 40 to 400 round places over a range, a power of ten apart. The first and the last stand for its very ends.
/// </summary>
internal sealed record Slider(double Low, double High)
{
    public double Step => Math.Pow(10, Math.Floor(Math.Log10((High - Low) / 40)));

    public double First => Math.Floor(Math.Round(Low / Step, 6)) * Step;

    public double Last => Math.Ceiling(Math.Round(High / Step, 6)) * Step;

    public double ValueAt(double place) => Math.Clamp(place, Low, High);

    public double PlaceOf(double value) =>
        value <= Low ? First
        : value >= High ? Last
        : value;
}
