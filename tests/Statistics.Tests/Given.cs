using System.Text;
using PdSim.Statistics.Diagnosis;
using PdSim.Statistics.Epidemiology;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Tests;

/// <summary>Small tables, with rows parted by |, and the analyses of them under fixed column names.</summary>
internal static class Given
{
    public static DataFile Table(string rows) =>
        new("data.csv", Encoding.UTF8.GetBytes(rows.Replace('|', '\n') + "\n"));

    public static string Rows(string header, int count, Func<int, string> row) =>
        string.Join('|', Enumerable.Range(0, count).Select(row).Prepend(header));

    public static DataFile Example(string name) =>
        new(name, File.ReadAllBytes(Repository.PathOf("examples/statistics/" + name)));

    public static RegressionFormula Terms(string terms, params string[] references) =>
        RegressionFormula.Parse(terms.Split(',', StringSplitOptions.RemoveEmptyEntries), references);

    public static RatesResult Rate(string rows, params string[] by) =>
        Rates.Estimate(
            new("d")
            {
                File = Table(rows),
                PersonYears = "t",
                By = by,
            }
        );

    public static RatesResult Proportion(string rows, params string[] by) =>
        Rates.Estimate(
            new("d")
            {
                File = Table(rows),
                Population = "n",
                By = by,
            }
        );

    public static StandardiseResult Standardised(string rows, string standard = "who", params string[] by) =>
        Standardisation.Estimate(
            new("d", "age", StandardPopulation.Named(standard) ?? StandardPopulation.Read(Table(standard)))
            {
                File = Table(rows),
                PersonYears = "t",
                By = by,
            }
        );

    public static PoissonResult PoissonFit(string rows, string terms, params string[] references) =>
        PoissonRegression.Estimate(new("d", "t", Terms(terms, references)) { File = Table(rows) }, default);

    public static RatioResult Ratio(
        string rows,
        string terms = "",
        Likelihood likelihood = Likelihood.Exact,
        int draws = 5000
    ) =>
        PrevalenceRatio.Estimate(
            new("x", "n", "d", "t")
            {
                File = Table(rows),
                Formula = Terms(terms),
                Likelihood = likelihood,
                Sampling = new(draws),
            },
            default
        );

    public static LogisticResult LogisticFit(string rows, string terms, string? count = null, string? trials = null) =>
        LogisticRegression.Estimate(
            new(new("y", []), Terms(terms))
            {
                File = Table(rows),
                Count = count,
                Trials = trials,
            },
            default
        );

    public static AccuracyResult AccuracyOf(string rows, string tests, string? count = null) =>
        Accuracy.Estimate(new(new("y", []), tests.Split(',')) { File = Table(rows), Count = count });

    public static RocResult RocOf(string rows, string scores, string? count = null) =>
        Roc.Estimate(new(new("y", []), scores.Split(',')) { File = Table(rows), Count = count });

    public static LatentClassResult Latent(
        string rows,
        string tests,
        string? priors = null,
        bool dependence = false,
        int draws = 2000,
        long seed = 1
    ) =>
        LatentClass.Estimate(
            new(tests.Split(','))
            {
                File = Table(rows),
                Count = "n",
                Priors = priors is null ? null : Table("parameter,test,alpha,beta|" + priors),
                Dependence = dependence,
                Sampling = new(draws, seed),
            },
            default
        );

    public static void Refused(Func<object> analysis, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(analysis).Message);
}
