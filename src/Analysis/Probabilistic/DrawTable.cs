using PdSim.Analysis.Framing;
using PdSim.Engine;

namespace PdSim.Analysis.Probabilistic;

/// <summary>Every iteration's parameters and totals, in columns.</summary>
internal sealed class DrawTable
{
    private readonly AnalysisContext context;
    private readonly string[] names;
    private readonly double[][] parameters;
    private readonly bool[] varies;
    private readonly int[] measured;
    private readonly double[][][] totals;

    /// <summary>
    /// The scenario from which each parameter is read: the first in which it varies, since a scenario may replace it or
    /// change its fit.
    /// </summary>
    private readonly int[] sources;

    private readonly int[] searchOrder;
    private double[][] firstDraws = [];
    private int count;

    public DrawTable(AnalysisContext context, int iterations)
    {
        this.context = context;
        names = [.. context.Model.UncertainParameters.Select(parameter => parameter.Name)];
        parameters = Array.ConvertAll(names, _ => new double[iterations]);
        varies = new bool[names.Length];
        sources = new int[names.Length];
        measured = [.. context.Measures.All.Select(measure => measure.Column)];
        totals =
        [
            .. context.Scenarios.Select(_ =>
                Enumerable
                    .Range(0, context.Measures.Width)
                    .Select(column => measured.Contains(column) ? new double[iterations] : [])
                    .ToArray()
            ),
        ];
        searchOrder =
        [
            .. Enumerable
                .Range(0, context.Scenarios.Count)
                .OrderBy(scenario => context.Scenarios[scenario] != context.Reference),
        ];
    }

    /// <summary>The parameters that differ between draws.</summary>
    public Dictionary<string, double[]> Varying() =>
        Enumerable
            .Range(0, names.Length)
            .Where(index => varies[index])
            .ToDictionary(index => names[index], index => parameters[index]);

    public double[] Of(int scenario, int column) => totals[scenario][column];

    public void Add(Outcome[] outcomes, double[][] figures)
    {
        firstDraws = count == 0 ? Array.ConvertAll(outcomes, outcome => outcome.Draws) : firstDraws;
        for (var index = 0; index < names.Length; index++)
        {
            if (!varies[index])
            {
                FindSource(index, outcomes);
            }

            parameters[index][count] = outcomes[sources[index]].Draws[index];
        }

        for (var scenario = 0; scenario < figures.Length; scenario++)
        {
            foreach (var column in measured)
            {
                totals[scenario][column][count] = figures[scenario][column];
            }
        }

        count++;
    }

    public PsaDraws ToResult() =>
        new()
        {
            Parameters = Varying()
                .ToDictionary(
                    parameter => parameter.Key,
                    IReadOnlyList<double?> (parameter) => new FigureSeries(parameter.Value)
                ),
            Scenarios = context
                .Scenarios.Index()
                .ToDictionary(
                    scenario => scenario.Item,
                    IReadOnlyDictionary<string, IReadOnlyList<double?>> (scenario) =>
                        context.Measures.All.ToDictionary(
                            measure => measure.Name,
                            IReadOnlyList<double?> (measure) => new FigureSeries(Of(scenario.Index, measure.Column))
                        )
                ),
        };

    private void FindSource(int index, Outcome[] outcomes)
    {
        foreach (var scenario in searchOrder)
        {
            // Equals, unlike ==, holds between the NaNs of a parameter that the scenario replaces.
            if (!outcomes[scenario].Draws[index].Equals(firstDraws[scenario][index]))
            {
                varies[index] = true;
                sources[index] = scenario;
                Array.Fill(parameters[index], firstDraws[scenario][index], 0, count);
                return;
            }
        }
    }
}
