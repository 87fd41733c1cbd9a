namespace PdSim.Documents;

/// <summary>What a figure shows, with nothing about how it is drawn.</summary>
/// <param name="Name">The start of its file names. It may hold users' text.</param>
/// <param name="Caption">What a reader needs to understand it.</param>
internal abstract record Chart(string Name, string Caption) : Block;

internal sealed record Axis(string Title, Unit Unit)
{
    /// <summary>Values that it must reach, whatever the data.</summary>
    public IReadOnlyList<double> Includes { get; init; } = [];

    public bool Logarithmic { get; init; }

    /// <summary>Whether ticks stay on whole numbers.</summary>
    public bool Whole { get; init; }
}

internal enum Mark
{
    Line,

    /// <summary>A thin line, for series that run through each other.</summary>
    Trace,

    Points,

    /// <summary>Many small, translucent points.</summary>
    Cloud,

    /// <summary>Open circles, to pick out points of other series.</summary>
    Rings,

    /// <summary>Bars, stacked on those of earlier series.</summary>
    Stack,

    /// <summary>A dashed line through two points, right across the chart.</summary>
    Guide,
}

/// <summary>A null value leaves a gap. A series with no name is not in the legend.</summary>
internal sealed record Series(string Name, IReadOnlyList<double> X, IReadOnlyList<double?> Y, Mark Mark = Mark.Line)
{
    /// <summary>Its place in the palette; null for grey.</summary>
    public int? Colour { get; init; }

    public IReadOnlyList<double?>? Low { get; init; }

    public IReadOnlyList<double?>? High { get; init; }
}

internal sealed record XyChart(string Name, string Caption, Axis X, Axis Y, IReadOnlyList<Series> Series)
    : Chart(Name, Caption)
{
    /// <summary>Rows of numbers to print under the x axis, such as the numbers at risk.</summary>
    public IReadOnlyList<Series> Counts { get; init; } = [];
}

internal enum BarStyle
{
    SideBySide,

    /// <summary>All series on one line, as in a tornado.</summary>
    Overlaid,

    /// <summary>A point with its interval, as in a forest plot.</summary>
    Interval,
}

internal sealed record Bars(string Name, IReadOnlyList<double?> Values)
{
    public int? Colour { get; init; }

    public IReadOnlyList<double?>? Low { get; init; }

    public IReadOnlyList<double?>? High { get; init; }
}

/// <summary>One row for each label, with values measured across from <see cref="Origin"/>.</summary>
internal sealed record BarChart(
    string Name,
    string Caption,
    Axis Axis,
    IReadOnlyList<string> Labels,
    IReadOnlyList<Bars> Series
) : Chart(Name, Caption)
{
    public double Origin { get; init; }

    public BarStyle Style { get; init; }
}

internal sealed record Tile(double X, double Y, string Name, int Colour);

/// <summary>A grid of values, coloured by what holds at each.</summary>
internal sealed record MapChart(string Name, string Caption, Axis X, Axis Y, IReadOnlyList<Tile> Tiles)
    : Chart(Name, Caption);

/// <summary>A move, between places in a diagram's list of states.</summary>
internal sealed record Arrow(string Name, IReadOnlyList<int> From, int To);

internal sealed record StateDiagram(
    string Name,
    string Caption,
    IReadOnlyList<string> States,
    IReadOnlyList<string> Dead,
    IReadOnlyList<Arrow> Arrows
) : Chart(Name, Caption);
