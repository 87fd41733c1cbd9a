using MathNet.Numerics.LinearAlgebra;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Survival;

/// <summary>The design of a survival regression, with each term centred and scaled for the search.</summary>
internal sealed class Covariates
{
    /// <param name="design">It may hold the arm as a factor.</param>
    /// <param name="armColumn">Its levels name their coefficients with no column before them.</param>
    public Covariates(Design design, string? armColumn)
    {
        PatternOf = design.PatternOf;
        var terms = design.Matrix.Terms;
        var spreads = terms.Select(term => Math.Sqrt(term.Values.Where(x => x != 0).Average(x => x * x))).ToList();
        Matrix = new([
            .. terms.Zip(spreads, (term, by) => term with { Values = [.. term.Values.Select(x => x / by)] }),
        ]);
        double[] factors =
        [
            .. terms.Zip(spreads).SelectMany(term => term.First.Coefficients.Select(_ => 1 / term.Second)),
        ];
        ToOriginal = design.Matrix.Uncentring() * Matrix<double>.Build.DenseOfDiagonalArray(factors);

        IEnumerable<CovariateProduct> Multiply(IEnumerable<CovariateProduct> products, string column)
        {
            var predictor = design.Predictors.First(predictor => predictor.Name == column);
            return products.SelectMany(product =>
                column == armColumn
                    ? predictor.Levels!.Skip(1).Select(arm => product with { Arm = arm })
                    : predictor.CoefficientNames.Select(name =>
                        product with
                        {
                            Covariates = [.. product.Covariates, name],
                        }
                    )
            );
        }

        IEnumerable<CovariateProduct> one = [new(null, [])];
        foreach (
            var product in design.Formula.Terms.SelectMany(term =>
                RegressionFormula.PartsOf(term).Aggregate(one, Multiply)
            )
        )
        {
            var name = string.Join(':', product.Covariates.Prepend(product.Arm).OfType<string>());
            if (!Products.TryAdd(name, product))
            {
                throw new InputException($"two coefficients would be called \"{name}\"; rename the arm or the column");
            }
        }

        foreach (var predictor in design.Predictors.Where(predictor => predictor.Name != armColumn))
        {
            foreach (var (index, name) in predictor.CoefficientNames.Index())
            {
                Means[name] = predictor.Levels is null
                    ? predictor.Values.Average()
                    : predictor.Values.Average(level => level == index + 1 ? 1.0 : 0);
            }
        }
    }

    /// <summary>For each row of the data, its row of the matrix.</summary>
    public int[] PatternOf { get; }

    public DesignMatrix Matrix { get; }

    /// <summary>Turns coefficients of the matrix into those of the columns as given.</summary>
    public Matrix<double> ToOriginal { get; }

    /// <summary>The coefficients after the intercept, in order.</summary>
    public OrderedDictionary<string, CovariateProduct> Products { get; } = [];

    public OrderedDictionary<string, double> Means { get; } = [];
}
