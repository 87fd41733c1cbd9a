using PdSim.Engine.Formulas;
using PdSim.Modeling.Scenarios;

namespace PdSim.Engine.People.Compiling;

/// <summary>When in a cycle an amount is discounted.</summary>
internal enum Moment
{
    OnEntry,
    Early,
    Late,
}

/// <summary>Gathers what one program earns, counts and checks.</summary>
internal sealed class ProgramBuilder(PersonCompiler compiler, PeopleOptions options)
{
    private readonly List<Credit> credits = [];
    private readonly List<Term> watched = [];
    private readonly Dictionary<int, Term> gains = [];

    public Term Discount(bool isCost, Moment moment) =>
        compiler.Input((isCost ? CycleInput.CostOnEntry : CycleInput.QalyOnEntry) + (int)moment);

    /// <summary>Makes a fault in a value count, and gives the value.</summary>
    public Term Watch(Term value)
    {
        if (compiler.Graph.ValueOf(value.Node) is null && !watched.Contains(value))
        {
            watched.Add(value);
        }
        return value;
    }

    /// <summary>Adds a value times a factor to a column of the outcome.</summary>
    public void Count(int column, Term value, Term? factor = null, CreditCycles cycles = CreditCycles.Own)
    {
        var times = factor ?? compiler.One;
        if (value.IsZero || times.IsZero)
        {
            return;
        }

        var isShared = (times.Dependencies & ~(Dependencies.Formula | Dependencies.Cycle)) == 0;
        credits.Add(
            isShared
                ? new(column, value.Node, times.Node, cycles)
                : new(column, (value * times).Node, ExpressionGraph.One, cycles)
        );
        if (options.KeepsFigures)
        {
            Gain(compiler.Columns.OfMeasure(column), value * times);
        }
    }

    /// <summary>
    /// Credits an amount of a category, with and without discounting, and adds it to the person's own total.
    /// </summary>
    public void Earn(int category, Term amount, Term discounted, Term? undiscounted = null)
    {
        Credit(category, amount, discounted, undiscounted);
        AddToTotal(category, amount, discounted);
    }

    public void Credit(
        int category,
        Term amount,
        Term discounted,
        Term? undiscounted,
        CreditCycles cycles = CreditCycles.Own
    )
    {
        Count(category, Watch(amount), discounted, cycles);
        Count(compiler.Model.Columns.Undiscounted(category), amount, undiscounted, cycles);
    }

    public void AddToTotal(int category, Term amount, Term discounted)
    {
        if (!amount.IsZero && options.Categories.Contains(category))
        {
            var factor = options.Years is null ? discounted : discounted * compiler.Input(CycleInput.InTotals);
            Gain(compiler.Model.Categories[category].IsCost ? PersonColumns.Cost : PersonColumns.Qaly, amount * factor);
        }
    }

    /// <param name="after">The person as the program leaves them.</param>
    /// <param name="cycle">The cycle that is credited, if it is not the one that the block is in.</param>
    public PersonProgram Build(PersonView after, Term? cycle = null)
    {
        var before = compiler.Person;
        after = after.With(gains.Select(gain => (gain.Key, after[gain.Key] + gain.Value)));
        var row =
            ((cycle ?? before.Cycle) * options.Strata.Count(compiler.Model.Population.Sexes.Count)) + StratumOf(after);
        (int, int)[] outputs =
        [
            .. after
                .Values.Index()
                .Where(value => value.Item != before[value.Index])
                .Select(value => (value.Index, value.Item.Node)),
        ];
        return new PersonProgram(outputs, [.. credits], row.Node, [.. watched.Select(value => value.Node)]);
    }

    /// <summary>The band that a value is in.</summary>
    public Term BandOf(Term value, IReadOnlyList<double> cuts) =>
        cuts.Count == 0
            ? compiler.Zero
            : compiler.Graph.Term(
                compiler.Graph.Add(new FunctionCall(given => Stratification.BandOf(given[0], cuts), [value.Node]))
            );

    private void Gain(int column, Term amount) =>
        gains[column] = gains.GetValueOrDefault(column, compiler.Zero) + amount;

    private Term StratumOf(PersonView person)
    {
        var strata = options.Strata;
        var sexes = compiler.Model.Population.Sexes;
        var sex = strata.BySex ? !person[PersonColumns.Sex].Is((int)sexes[0]) : compiler.Zero;
        var stratum = (sex * (strata.AgeCuts.Count + 1)) + BandOf(compiler.Person.Age, strata.AgeCuts);
        stratum =
            (stratum * (strata.EntryAgeCuts.Count + 1)) + BandOf(person[PersonColumns.EntryAge], strata.EntryAgeCuts);
        stratum = strata.OnEntry is null ? stratum : (stratum * strata.Origins) + person[PersonColumns.Origin];
        return strata.Traits.Aggregate(stratum, (earlier, trait) =>
            (earlier * 2) + person[PersonColumns.OfTrait(compiler.Model.Definitions[trait].Index)]
        );
    }
}
