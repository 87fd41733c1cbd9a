using PdSim.Numerics.LinearAlgebra;
using PdSim.Statistics.Input;

namespace PdSim.Statistics.Regression;

/// <summary>
/// A formula applied to data. Rows with the same predictors share a pattern, and the matrix has one row for each
/// pattern.
/// </summary>
internal sealed class Design
{
    public const string Intercept = "intercept";

    private const int MostCoefficients = 500;
    private const double CollinearityTolerance = 1e-11;

    private readonly Dataset data;
    private readonly List<int> firstRows = [];

    public Design(Dataset data, RegressionFormula formula)
    {
        this.data = data;
        Formula = formula;
        Predictors =
        [
            .. formula.Columns.Select(header =>
                Predictor.Read(data, header, formula.ReferenceLevels.GetValueOrDefault(header))
            ),
        ];
        PatternOf = FindPatterns();
        var products = formula
            .Terms.Select(term =>
                (
                    Name: term,
                    Parts: RegressionFormula
                        .PartsOf(term)
                        .Select(part => Predictors.First(predictor => predictor.Name == part))
                        .ToList()
                )
            )
            .ToList();
        var size =
            1 + products.Sum(term => term.Parts.Aggregate(1.0, (width, part) => width * part.CoefficientNames.Count()));
        if (size > MostCoefficients)
        {
            throw data.Fault(
                $"these terms need {size:N0} coefficients, and the limit is {MostCoefficients}; "
                    + "a text column gets one for each of its values"
            );
        }

        var intercept = new DesignTerm(
            Intercept,
            [Intercept],
            new int[firstRows.Count],
            [.. firstRows.Select(_ => 1.0)],
            0
        );
        Matrix = new([intercept, .. products.Select(term => Multiply(term.Name, term.Parts))]);
        RefuseCollinearity(intercept.Values);
        if (Matrix.Names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw data.Fault($"two coefficients would be called \"{repeated}\"; rename the column");
        }
    }

    public RegressionFormula Formula { get; }

    public IReadOnlyList<Predictor> Predictors { get; }

    /// <summary>For each row of the data, its row of the matrix.</summary>
    public int[] PatternOf { get; }

    public DesignMatrix Matrix { get; }

    public Dictionary<string, string> ReferenceLevels =>
        Predictors
            .Where(predictor => predictor.Levels is not null)
            .ToDictionary(predictor => predictor.Name, predictor => predictor.Levels![0]);

    public double[] SumByPattern(Func<int, double> ofRow)
    {
        var sums = new double[Matrix.Rows];
        for (var row = 0; row < PatternOf.Length; row++)
        {
            sums[PatternOf[row]] += ofRow(row);
        }

        return sums;
    }

    public double[] SpreadToRows(double[] ofPattern) => [.. PatternOf.Select(pattern => ofPattern[pattern])];

    /// <summary>Refuses terms that the patterns with any weight cannot tell apart.</summary>
    public void RefuseCollinearity(double[] weights)
    {
        if (
            new Cholesky(
                Matrix.Information([.. weights.Select(weight => weight > 0 ? 1.0 : 0)]),
                CollinearityTolerance
            ).DependentColumn is
            { } column
        )
        {
            throw data.Fault(
                $"the term \"{Matrix.TermOf(column).Name}\" is collinear with those before it: in these rows, "
                    + $"{Matrix.Names[column]} is constant or follows from them; leave a term out, or merge levels"
            );
        }
    }

    /// <summary>
    /// Refuses a factor's level in which these counts are all 0, since its coefficient would be infinite.
    /// </summary>
    public void RefuseEmptyLevels(double[] counts, string countHeader)
    {
        foreach (
            var factor in Predictors.Where(predictor =>
                predictor.Levels is not null && Formula.Terms.Contains(predictor.Name)
            )
        )
        {
            var withCases = factor.Values.Where((_, row) => counts[row] > 0).ToHashSet();
            var row = Array.FindIndex(factor.Values, level => !withCases.Contains(level));
            if (row >= 0)
            {
                throw data.CellFault(
                    row,
                    factor.Name,
                    $"is a level with no cases: \"{countHeader}\" is 0 in all its rows; merge it with another level, "
                        + "or leave it out"
                );
            }
        }
    }

    private int[] FindPatterns()
    {
        var columns = Predictors.Select(predictor => predictor.Values).ToArray();
        var patterns = new Dictionary<int, int>(new SameValues(columns));
        var patternOf = new int[data.Rows];
        for (var row = 0; row < data.Rows; row++)
        {
            if (patterns.TryAdd(row, firstRows.Count))
            {
                patternOf[row] = firstRows.Count;
                firstRows.Add(row);
            }
            else
            {
                patternOf[row] = patterns[row];
            }
        }

        return patternOf;
    }

    private DesignTerm Multiply(string name, List<Predictor> parts)
    {
        var indices = new int[firstRows.Count];
        double[] values = [.. firstRows.Select(_ => 1.0)];
        foreach (var part in parts)
        {
            foreach (var (pattern, row) in firstRows.Index())
            {
                if (part.Levels is null)
                {
                    values[pattern] *= part.Values[row];
                }
                else
                {
                    var level = (int)part.Values[row];
                    indices[pattern] = (indices[pattern] * (part.Levels.Count - 1)) + Math.Max(0, level - 1);
                    values[pattern] *= level > 0 ? 1 : 0;
                }
            }
        }

        var names = parts
            .Select(part => part.CoefficientNames)
            .Aggregate((left, right) => left.SelectMany(first => right.Select(second => $"{first}:{second}")));
        var centre = parts.All(part => part.Levels is null) ? values.Average() : 0;
        return new(name, [.. names], indices, [.. values.Select(value => value - centre)], centre);
    }

    private sealed class SameValues(double[][] columns) : IEqualityComparer<int>
    {
        public bool Equals(int first, int second)
        {
            foreach (var column in columns)
            {
                if (column[first] != column[second])
                {
                    return false;
                }
            }

            return true;
        }

        public int GetHashCode(int row)
        {
            var hash = default(HashCode);
            foreach (var column in columns)
            {
                hash.Add(column[row]);
            }

            return hash.ToHashCode();
        }
    }
}
