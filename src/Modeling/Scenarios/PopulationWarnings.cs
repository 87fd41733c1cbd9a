using PdSim.Documents;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Lookup;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Text;
using PdSim.Tables;

namespace PdSim.Modeling.Scenarios;

/// <summary>Warns where the population that is made may not be the one that its tables and shares describe.</summary>
internal static class PopulationWarnings
{
    // A column whose cells are all below this is taken for shares or ratios, unless it is all that people reads.
    private const double FewestPeople = 10;

    public static IEnumerable<string> Of(Model model, IEnumerable<string> scenarios)
    {
        ParameterValues ValuesOf(string scenario) => new(ResolvedScenario.Of(model, scenario, []));

        var population = model.Population;
        var intakes = new[] { population.Baseline, population.Entrants }.OfType<Intake>().ToList();
        var ofBands = model.Tables.Any(table => table.AgeBands is not null)
            ? OfBands(intakes, ValuesOf(scenarios.First()))
            : [];
        var ofShares =
            from intake in intakes
            from axis in intake.Start.GroupBy(share => share.State.Axis)
            where axis.Any(share => share.State.Index == 0) && axis.All(share => share.Share is not null)
            let shares = axis.Select(share => (share.Location, share.State, share.Share!)).ToList()
            select scenarios.Select(scenario => OfShares(shares, intake, ValuesOf(scenario))).FirstOrDefault(IsSaid);
        return ofBands.Concat(ofShares).OfType<string>();
    }

    private static bool IsSaid(string? warning) => warning is not null;

    private static IEnumerable<string?> OfBands(List<Intake> intakes, ParameterValues values)
    {
        foreach (var intake in intakes)
        {
            var first = values.Evaluate(intake.FirstAge);
            var ages = new KeyBand(first, values.Evaluate(intake.LastAge ?? intake.FirstAge) + 1);
            var needed = values.Resolved.Needs(Definition.LeavesOf([intake.People]));
            var columns = needed.Where(definition => definition.Column is not null).ToList();
            var divisors = needed
                .Select(definition => definition.Expression)
                .Append(intake.People)
                .SelectMany(expression => expression?.Parts() ?? [])
                .OfType<OperationCall>()
                .Where(call => call.Operation == Operation.Divide)
                .Select(call => (call.Operands[1] as Literal)?.Value)
                .ToList();
            foreach (var column in columns.Where(column => column.Column!.Table.AgeBands is not null))
            {
                var table = column.Column!.Table;
                if (table.Spread?.Contains(column.Name) == true)
                {
                    yield return intake == intakes[0] ? OfCutBands(column, ages) : null;
                }
                else if (
                    table.Spread is null
                    && (column.Column.Numbers.Max() >= FewestPeople || (columns.Count == 1 && intake.People is Name))
                )
                {
                    yield return OfUnspread(column, intake, ages, divisors);
                }
            }
        }
    }

    private static double AgesIn(KeyBand band, KeyBand ages) =>
        Math.Max(0, Math.Ceiling(Math.Min(band.High, ages.High)) - Math.Ceiling(Math.Max(band.Low, ages.Low)));

    private static string? OfUnspread(Definition column, Intake intake, KeyBand ages, List<double?> divisors)
    {
        var table = column.Column!.Table;
        var met = table.AgeBands!.Distinct().Where(band => AgesIn(band, ages) > 0).ToList();
        var wide = met.FindAll(band => AgesIn(band, ages) > 1);

        // People may divide by the width itself, and a total undoes a factor that all bands share.
        var isRight =
            wide.Count == 0
            || divisors.Exists(divisor => divisor is null || wide.TrueForAll(band => AgesIn(band, ages) == divisor))
            || (intake.Total is not null && met.DistinctBy(band => AgesIn(band, ages)).Count() == 1);
        return isRight
            ? null
            : $"{table.Location}: each age of a band such as {wide[0]} gets the whole of \"{column.Name}\", so a "
                + $"total for that band is counted {AgesIn(wide[0], ages)} times. If these are totals, give the table "
                + $"\"{table.Name}\" spread: [{column.Name}]; if they are for each age, write spread: [].";
    }

    private static string? OfCutBands(Definition column, KeyBand ages)
    {
        // An open band has to end somewhere, so only its start can be cut off.
        var table = column.Column!.Table;
        var cut = table
            .AgeBands!.Distinct()
            .Where(band => AgesIn(band, ages) > 0)
            .Where(band => band.Low <= ages.Low - 1 || (double.IsFinite(band.High) && band.High > ages.High))
            .Select(band => $"{band}")
            .ToList();
        return cut.Count == 0
            ? null
            : $"{table.Location}: the baseline's ages, {ages}, take only part of {PlainText.List(cut)}, and "
                + $"all of a band's \"{column.Name}\" are put in its part. Make the ages and the bands fit.";
    }

    private static string? OfShares(
        List<(SourceLocation Location, AxisState State, Expression Share)> shares,
        Intake intake,
        ParameterValues values
    )
    {
        // Shares are tried in each row of their table, or else at each age. Those that depend on more are let be.
        var needed = values.Resolved.Needs(Definition.LeavesOf(shares.Select(share => share.Share)));
        var column = needed.Select(definition => definition.Column).FirstOrDefault(each => each is not null);
        double[] ages = column is null ? [.. AgesOf(intake, values)] : [double.NaN];
        var sums =
            from row in Enumerable.Range(0, column?.Numbers.Length ?? 1)
            from sex in values.Resolved.Model.Population.Sexes
            from age in ages
            let person = new TableRowValues(values, column?.Table, row, sex, age)
            select shares.Sum(share => person.Evaluate(share.Share));
        var sum = sums.FirstOrDefault(each => each < 1 - 1e-9, 1);
        var first = shares.Find(share => share.State.Index == 0);
        var name = values.Resolved.Model.States.NameOf(first.State);
        return sum == 1
            ? null
            : $"{first.Location}: these starting shares add up to {sum:G10}, and the other {1 - sum:G6} start in "
                + $"\"{name}\" too. Make them add up to 1, or write {name}: rest.";
    }

    private static IEnumerable<double> AgesOf(Intake intake, ParameterValues values)
    {
        var first = intake.Sample?.Ages.Min() ?? values.Evaluate(intake.FirstAge);
        var last = intake.Sample?.Ages.Max() ?? values.Evaluate(intake.LastAge ?? intake.FirstAge);
        return Enumerable
            .Range(0, Limits.OldestAge)
            .Select(years => first + years)
            .TakeWhile(age => age < last)
            .Append(last);
    }

    /// <summary>
    /// Works out an expression for one age, or one row of one table; NaN if it needs more about a person.
    /// </summary>
    private sealed class TableRowValues(ParameterValues values, LookupTable? table, int row, Sex sex, double age)
    {
        private readonly Dictionary<Definition, double> known = [];

        public double Evaluate(Expression expression, Definition? within = null) =>
            Calculator.Evaluate(expression, leaf => leaf switch
                {
                    Name name when values.Resolved.Find(name.Word, within) is { } definition => ValueOf(definition),
                    Name { Word: BuiltInNames.Age } => age,
                    Name { Word: "female" } when table is null => sex == Sex.Female ? 1 : 0,
                    Name { Word: "male" } when table is null => sex == Sex.Male ? 1 : 0,
                    _ => double.NaN,
                });

        private double ValueOf(Definition definition)
        {
            if (!known.TryGetValue(definition, out var value))
            {
                value = known[definition] = values.Of(definition) ?? WorkOut(definition);
            }

            return value;
        }

        private double WorkOut(Definition definition) =>
            definition switch
            {
                _ when DeepStack.IsLow => double.NaN,
                { Column: { } column } when ReferenceEquals(column.Table, table) => column.ExpressionCells.TryGetValue(
                    row,
                    out var cell
                )
                    ? Evaluate(cell)
                    : column.Numbers[row],
                { Kind: DefinitionKind.Formula or DefinitionKind.Parameter, Expression: { } expression } => Evaluate(
                    expression,
                    definition
                ),
                _ => double.NaN,
            };
    }
}
