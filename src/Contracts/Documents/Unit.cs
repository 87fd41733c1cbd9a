namespace PdSim.Documents;

internal enum UnitKind
{
    Number,
    Money,
    Percent,

    /// <summary>An input, shown with the digits that it was given.</summary>
    Exact,

    /// <summary>A year or an index, with no thousands separator.</summary>
    Plain,

    /// <summary>A p-value.</summary>
    Probability,
}

/// <summary>How a kind of number is written for people: £406.4bn, 2.20m, 12.5%.</summary>
internal sealed record Unit(UnitKind Kind, string Symbol = "")
{
    public const string Undefined = "n/a";

    /// <summary>The decimals of every figure, in a column that has one format; null to suit each figure.</summary>
    public int? Places { get; init; }

    /// <summary>With <see cref="Places"/>: 1, or a million or a billion to show figures as so many of those.</summary>
    public double Divisor { get; init; } = 1;

    public static Unit Number { get; } = new(UnitKind.Number);

    public static Unit Percent { get; } = new(UnitKind.Percent);

    public static Unit Exact { get; } = new(UnitKind.Exact);

    public static Unit Plain { get; } = new(UnitKind.Plain);

    public static Unit Probability { get; } = new(UnitKind.Probability);

    public static Unit Money(string? currency) =>
        new(
            UnitKind.Money,
            PlainText.Of(currency ?? "").Trim() switch
            {
                "" => "",
                "GBP" => "£",
                "USD" => "$",
                "EUR" => "€",
                "JPY" => "¥",
                { Length: > 8 } => "",
                var other => char.IsLetter(other[^1]) ? other + " " : other,
            }
        );

    public Cell Cell(double? value) =>
        new(Format(value), value is { } number && double.IsFinite(number) ? number : null, this);

    public string Format(double? value)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return Undefined;
        }

        if (Places is { } places)
        {
            return Fixed(number, places);
        }

        var size = Math.Abs(number);
        return (number < 0 ? "-" : "")
            + Symbol
            + Kind switch
            {
                UnitKind.Exact => size is >= 1e15 or (> 0 and < 1e-6)
                    ? size.ToString("0.######e0")
                    : size.ToString("#,0." + new string('#', Decimals(size, 7))),
                UnitKind.Plain => size.ToString("0.####"),
                UnitKind.Probability => size < 0.0001 ? "<0.0001" : size.ToString("0.0000"),
                UnitKind.Percent => Percentage(size * 100),
                _ => Amount(size),
            };
    }

    /// <summary>A tick's label. All ticks of an axis share one scale and one number of decimals.</summary>
    public string Tick(double value, double step, double largest)
    {
        if (value == 0 && Kind != UnitKind.Percent)
        {
            return Symbol + "0";
        }

        var (scale, suffix) = Kind switch
        {
            UnitKind.Percent => (0.01, "%"),
            UnitKind.Plain => (1, ""),
            _ => Scale(largest),
        };
        var decimals = Math.Max(0, -(int)Math.Floor(Math.Log10(step / scale) + 1e-9));
        var size = Math.Abs(value);
        var digits =
            largest >= 1e15 || (largest < 1e-4 && Kind != UnitKind.Percent)
                ? size.ToString("0.#####e0")
                : (size / scale).ToString((Kind == UnitKind.Plain ? "F" : "N") + Math.Min(decimals, 15)) + suffix;
        return (value < 0 ? "-" : "") + Symbol + digits;
    }

    /// <summary>How many decimals show this many significant digits.</summary>
    public static int Decimals(double size, int digits) =>
        size == 0 ? 0 : Math.Clamp(digits - 1 - (int)Math.Floor(Math.Log10(size)), 0, 15);

    // A share that is not quite all, or not quite none, must not be rounded to it.
    private static string Percentage(double size) =>
        size switch
        {
            > 0 and < 0.005 => size.ToString("0.#e0"),
            > 0 and < 0.1 => size.ToString("0.00"),
            >= 99.95 and < 99.9999 => (Math.Floor(size * 100) / 100).ToString("0.00"),
            _ => size.ToString("#,0.0"),
        } + "%";

    private static (double Scale, string Suffix) Scale(double size) =>
        size switch
        {
            >= 999.95e9 => (1e12, "tn"),
            >= 999.95e6 => (1e9, "bn"),
            >= 999_999.5 => (1e6, "m"),
            _ => (1, ""),
        };

    private string Fixed(double number, int places)
    {
        var isShare = Kind == UnitKind.Percent;
        var size = isShare ? Math.Abs(number) * 100 : Math.Abs(number) / Divisor;
        var step = Math.Pow(10, -places);
        var shown = isShare && size is > 99.95 and < 99.9999 ? Math.Min(size, 100 - step) : size;
        return isShare && number > 0 && size < step / 2
            ? $"<{step.ToString("N" + places)}%"
            : (number < 0 && size >= step / 2 ? "-" : "")
                + Symbol
                + shown.ToString("N" + places)
                + (isShare ? "%" : Scale(Divisor).Suffix);
    }

    private string Amount(double size)
    {
        var (scale, suffix) = Scale(size);
        return size switch
        {
            >= 1e15 or (> 0 and < 1e-4) => size.ToString("0.00e0"),
            _ when scale > 1 => (size / scale).ToString(size / scale < 9.995 ? "0.00" : "0.0") + suffix,
            _ when double.IsInteger(size) => size.ToString("N0"),
            _ when Kind == UnitKind.Money => size.ToString("N" + (size >= 1000 ? 0 : Math.Max(2, Decimals(size, 2)))),
            _ => size.ToString("N" + Decimals(size, size < 0.1 ? 3 : 4)),
        };
    }
}
