namespace PdSim.Modeling.Parts;

internal sealed record Measure(string Name, MeasureKind Kind, int Column);

/// <summary>
/// Where each measure stands in a row of an outcome. A category's discounted amount is at the category's own index.
/// </summary>
internal sealed class Columns
{
    public const string Cost = "cost";
    public const string Qaly = "qaly";

    private readonly int categories;
    private readonly int attributes;
    private readonly int firstMove;
    private readonly int firstGroupYears;
    private readonly int firstGroup;
    private readonly int firstMean;
    private readonly Dictionary<AxisState, int> stateYears = [];
    private readonly Dictionary<AxisState, int> stateCounts = [];
    private readonly List<Measure> measures = [];

    public Columns(
        IReadOnlyList<Category> categories,
        IEnumerable<Move> moves,
        StateSpace states,
        IReadOnlyList<Definition> groups,
        IReadOnlyList<PersonAttribute> attributes
    )
    {
        this.categories = categories.Count;
        AddAll(categories.Where(category => category.IsCost).Select(category => category.Measure), MeasureKind.Cost);
        AddAll(categories.Where(category => !category.IsCost).Select(category => category.Measure), MeasureKind.Qaly);
        Count += categories.Count;
        firstMove = AddAll(moves.Select(move => move.Name), MeasureKind.Event);
        Entrants = Add("entrants", MeasureKind.Event);
        Deaths = Add("deaths", MeasureKind.Event);
        LifeYears = Add("life_years", MeasureKind.Time);
        foreach (var state in states.All.Where(state => !states.IsDead(state)))
        {
            stateYears[state] = Add($"years.{states.NameOf(state)}", MeasureKind.Time);
        }

        firstGroupYears = AddAll(groups.Select(group => $"years.{group.Name}"), MeasureKind.Time);
        PersonCycles = Add("person_cycles", MeasureKind.Time);
        Alive = Add("alive", MeasureKind.HeadCount);
        foreach (var state in states.All)
        {
            stateCounts[state] = Add(states.NameOf(state), MeasureKind.HeadCount);
        }

        firstGroup = AddAll(groups.Select(group => group.Name), MeasureKind.HeadCount);
        firstMean = AddAll(attributes.Select(attribute => $"mean.{attribute.Name}"), MeasureKind.Mean);
        this.attributes = attributes.Count;
        Count += attributes.Count;
    }

    /// <summary>Names in results that no move, state, group or outcome may take.</summary>
    public static IReadOnlyList<string> FixedNames { get; } =
    [Cost, Qaly, "entrants", "deaths", "life_years", "person_cycles", "alive", "cycle", "year"];

    /// <summary>Every measure but <c>cost</c> and <c>qaly</c>, which depend on the perspective.</summary>
    public IReadOnlyList<Measure> Measures => measures;

    public int Count { get; private set; }

    public int Entrants { get; }

    public int Deaths { get; }

    public int LifeYears { get; }

    public int PersonCycles { get; }

    public int Alive { get; }

    public int Undiscounted(int category) => categories + category;

    public int OfMove(int move) => firstMove + move;

    public int YearsIn(AxisState state) => stateYears[state];

    public int YearsInGroup(int group) => firstGroupYears + group;

    public int HeadCount(AxisState state) => stateCounts[state];

    public int GroupHeadCount(int group) => firstGroup + group;

    /// <summary>
    /// An outcome leaves this empty, since means do not add up. It is worked out from <see cref="SumOf"/>.
    /// </summary>
    public int MeanOf(int attribute) => firstMean + attribute;

    /// <summary>An attribute's sum among the living.</summary>
    public int SumOf(int attribute) => firstMean + attributes + attribute;

    private int Add(string name, MeasureKind kind)
    {
        measures.Add(new Measure(name, kind, Count));
        return Count++;
    }

    private int AddAll(IEnumerable<string> names, MeasureKind kind)
    {
        var first = Count;
        foreach (var name in names)
        {
            Add(name, kind);
        }

        return first;
    }
}
