using System.CommandLine;
using PdSim.Statistics;
using PdSim.Statistics.Epidemiology;
using static PdSim.Cli.Statistics.SharedOptions;

namespace PdSim.Cli.Statistics;

internal sealed class EpiCommand : Command
{
    public EpiCommand()
        : base("epi", "Estimate incidence, prevalence and duration from counts of cases.")
    {
        Add(new RatesCommand());
        Add(new StandardizeCommand());
        Add(new PoissonCommand());
        Add(new RatioCommand());
    }
}

internal sealed class RatesCommand : StatisticsCommand
{
    private readonly RateOptions rates = new();

    public RatesCommand()
        : base(
            Rates.Name,
            "Rates or proportions, with their limits.",
            "registry.csv --cases cases --person-years person_years --by age --per 1000"
        ) => Takes([.. rates.All]);

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    ) => Rates.Estimate(rates.Complete(new RatesRequest(rates.Cases(parsed)) { File = data, Level = level }, parsed));
}

internal sealed class StandardizeCommand : StatisticsCommand
{
    private readonly RateOptions rates = new();
    private readonly Option<string> age = Column("--age", "Ages or bands, such as 72, 65-69 or 90+.");

    private readonly Option<string> standard = new("--standard")
    {
        Description = "A built-in standard population, or a table with columns age and population.",
        HelpName = string.Join('|', StandardPopulation.BuiltInNames.Append("FILE")),
        Required = true,
    };

    public StandardizeCommand()
        : base(
            Standardisation.Name,
            "Rates or proportions, directly standardised by age.",
            "registry.csv --cases cases --person-years person_years --age age --standard who --per 1000"
        ) => Takes([.. rates.All, age, standard]);

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    )
    {
        var request = new StandardiseRequest(
            rates.Cases(parsed),
            parsed.GetRequiredValue(age),
            Load(parsed.GetRequiredValue(standard))
        )
        {
            File = data,
            Level = level,
        };
        return Standardisation.Estimate(rates.Complete(request, parsed));
    }

    private StandardPopulation Load(string name) =>
        StandardPopulation.Named(name)
        ?? (
            Path.HasExtension(name) || Path.Exists(name)
                ? StandardPopulation.Read(ReadInput(standard, name))
                : throw new InputException(
                    $"--standard \"{name}\" is neither built in nor a "
                        + $"file{Spelling.Hint(name, StandardPopulation.BuiltInNames)}"
                )
        );
}

internal sealed class PoissonCommand : StatisticsCommand
{
    private readonly Option<string> cases = Column("--cases", "The number of cases in each row.");
    private readonly Option<string> personYears = Column("--person-years", "The time at risk.");
    private readonly FormulaOptions formula = new(required: true);

    public PoissonCommand()
        : base(
            PoissonRegression.Name,
            "Rate ratios by Poisson regression.",
            "registry.csv --cases cases --person-years person_years --terms age,sex"
        ) => Takes([cases, personYears, .. formula.All]);

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    ) =>
        PoissonRegression.Estimate(
            new(parsed.GetRequiredValue(cases), parsed.GetRequiredValue(personYears), formula.Read(parsed))
            {
                File = data,
                Level = level,
            },
            cancellation
        );
}

internal sealed class RatioCommand : StatisticsCommand
{
    private readonly Option<string> prevalent = Column("--prevalent", "The people who have a diagnosis.");
    private readonly Option<string> population = Column("--population", "The people among whom they were counted.");
    private readonly Option<string> cases = Column("--cases", "The new diagnoses.");
    private readonly Option<string> personYears = Column("--person-years", "The time at risk of a new diagnosis.");
    private readonly Option<string[]> by = SharedOptions.By();
    private readonly FormulaOptions formula = new(required: false);
    private readonly Option<string> likelihood = Text(
        "--likelihood",
        "The regression's likelihood. Default: exact, by MCMC.",
        "exact|normal"
    );
    private readonly SamplingOptions sampling = new();

    public RatioCommand()
        : base(
            PrevalenceRatio.Name,
            "Prevalence over incidence: roughly the years lived with a diagnosis.",
            "surveys.csv --prevalent prevalent --population population --cases cases --person-years "
                + "person_years --terms age,survey"
        ) => Takes([prevalent, population, cases, personYears, by, .. formula.All, likelihood, .. sampling.All]);

    protected override StatisticsResult Analyse(
        ParseResult parsed,
        DataFile data,
        double level,
        CancellationToken cancellation
    )
    {
        var request = new RatioRequest(
            parsed.GetRequiredValue(prevalent),
            parsed.GetRequiredValue(population),
            parsed.GetRequiredValue(cases),
            parsed.GetRequiredValue(personYears)
        )
        {
            File = data,
            Level = level,
            By = parsed.GetValue(by) ?? [],
            Formula = formula.Read(parsed),
            Likelihood = SharedOptions.Choice<Likelihood>(likelihood.Name, parsed.GetValue(likelihood) ?? "exact"),
            Sampling = sampling.Read(parsed),
        };
        return PrevalenceRatio.Estimate(request, cancellation);
    }
}
