using MathNet.Numerics.Statistics;
using PdSim.Analysis.Framing;
using PdSim.Analysis.Running;
using PdSim.Analysis.Sensitivity;
using PdSim.Engine;
using PdSim.Engine.Randomness;
using PdSim.Numerics.Randomness;
using PdSim.Numerics.Sampling;

namespace PdSim.Analysis.Fitting;

/// <summary>
/// A point's parameters, and the model's figure for each observed row. Both are empty where there are none.
/// </summary>
internal sealed record Prediction(ParameterValue[] Values, double[] Figures);

/// <summary>What observed data leave uncertain about some parameters.</summary>
internal sealed class PosteriorAnalysis : IAnalysis
{
    private const int UsualDraws = 2000;
    private const int FewestDraws = 100;
    private const int MostDraws = 100_000;

    // Fewer than this would not map the posterior, however few draws are wanted.
    private const int FewestParticles = 500;
    private const double MostFigures = 2e7;
    private const int UsualSweeps = 15;
    private const int NoiseReplicates = 64;
    private const int MostTriesForBounds = 1000;
    private readonly Targets targets;
    private readonly VariedInputs inputs;
    private readonly JointPrior prior;
    private readonly List<Observation> rows;
    private readonly int draws;

    public PosteriorAnalysis(CalibrateRequest request, AnalysisContext context)
    {
        targets = new Targets(request.Observed, context);
        inputs = new VariedInputs(Context);
        CalibrateAnalysis.CheckVaried(request.Vary, inputs);
        prior = new JointPrior(request.Vary, inputs, Context);
        rows = [.. targets.Files.SelectMany(file => file.Rows)];
        draws = request.Draws ?? UsualDraws;
        if (draws is < FewestDraws or > MostDraws)
        {
            throw new InputException($"draws must be from {FewestDraws} to {MostDraws:N0}, and it is {draws}");
        }

        if (rows.Find(row => row.Se is null) is { } bare)
        {
            throw bare.Location.Error(
                "this row has no standard error, and a posterior needs one for every row",
                "Give the file a column se. It should cover all the ways in which the figure could differ "
                    + "from the model's."
            );
        }

        AnalysisContext.RequireRoom(
            (double)Particles * (rows.Count + prior.Names.Count()),
            MostFigures,
            "ask for fewer draws, or give fewer rows"
        );
    }

    public AnalysisContext Context => targets.Context;

    public long Evaluations => (long)UsualSweeps * Particles * Context.Replicates;

    private int Particles => Math.Max(draws, FewestParticles);

    public async Task<StudyResult> RunAsync(StudyRunner runner, CancellationToken cancellation)
    {
        var points = new TrialPoints(targets, runner, cancellation);
        var random = new RandomSequence(new RandomSource(Context.Options.Seed, 0, 0).KeyFor(StreamKey.Posterior));
        var noise = new double[rows.Count];
        async Task<List<Particle<Prediction>>> EvaluateAsync(List<double[]> places)
        {
            runner.Expect(Math.Max(Evaluations, (points.Count + (4L * Particles)) * Context.Replicates));
            var values = places.ConvertAll(place => points.Attempt(() => prior.At(place)));
            var solved = new Queue<double[]?>(await points.TryPredictAsync([.. values.OfType<ParameterValue[]>()]));
            return
            [
                .. places.Zip(values, (place, held) =>
                    Weigh(place, new(held ?? [], held is null ? [] : solved.Dequeue() ?? []), noise)
                ),
            ];
        }

        var start = await EvaluateAsync(DrawPrior(random, points));
        if (!start.Exists(particle => double.IsFinite(particle.LogLikelihood)))
        {
            throw points.FirstFault!;
        }

        // The noise of individuals depends on the point, so it is measured at the best so far, and again if that moves
        // it.
        SampledPosterior<Prediction>? sampled = null;
        for (var attempt = 0; attempt < 3; attempt++)
        {
            var measured = Context.IsSampled
                ? await points.NoiseAsync(Best(sampled?.Particles ?? start).Found.Values, NoiseReplicates)
                : noise;
            if (
                sampled is not null
                && rows.Index().All(row => Variance(row.Index, measured) / Variance(row.Index, noise) is > 0.5 and < 2)
            )
            {
                break;
            }

            noise = measured;
            sampled = await new TemperedSampler<Prediction>(EvaluateAsync, random).RunAsync(
                start.ConvertAll(particle => Weigh(particle.Point, particle.Found, noise))
            )
                ?? throw new InputException(
                    "the posterior is too narrow or too far from the prior to be reached; check the "
                        + "standard errors, and try calibrate without --posterior"
                );
        }

        var particles = sampled!.Particles;
        var (sought, invalid) = (points.Count, points.Invalid);
        ParameterValue[] means =
        [
            .. prior.Names.Select(
                (name, index) =>
                    new ParameterValue(
                        name,
                        particles.Take(draws).Select(particle => particle.Found.Values[index].Value).Mean()
                    )
            ),
        ];
        var ownAndMean = await points.TryPredictAsync([
            [],
            means,
        ]);
        runner.Expect(points.Count * Context.Replicates);
        return new PosteriorReport(targets, prior, inputs, noise)
        {
            Prior = start,
            Sampled = sampled,
            Draws = draws,
            Before = ownAndMean[0],
            AtMean = Weigh([], new(means, ownAndMean[1] ?? []), noise),
        }.ToResult(sought, invalid, points.FirstFault);
    }

    private static Particle<Prediction> Best(List<Particle<Prediction>> particles) =>
        particles.MaxBy(particle => particle.LogLikelihood)!;

    private double Variance(int row, double[] noise) => (rows[row].Se!.Value * rows[row].Se!.Value) + noise[row];

    private Particle<Prediction> Weigh(double[] place, Prediction found, double[] noise) =>
        new(
            place,
            found.Figures.Length == 0
                ? double.NegativeInfinity
                : -found
                    .Figures.Select((figure, row) => Math.Pow(figure - rows[row].Value, 2) / Variance(row, noise))
                    .Sum() / 2,
            found
        );

    private List<double[]> DrawPrior(RandomSequence random, TrialPoints points)
    {
        var found = new List<double[]>();
        for (var tries = 0L; found.Count < Particles; tries++)
        {
            if (tries > (found.Count + 20L) * MostTriesForBounds)
            {
                throw points.FirstFault
                    ?? new InputException(
                        "the bounds leave out nearly all of the parameters' distributions, which are their "
                            + "priors; widen the bounds, or change the distributions"
                    );
            }

            var place = random.Normals(prior.Dimensions);
            if (points.Attempt(() => prior.At(place)) is not null)
            {
                found.Add(place);
            }
        }

        return found;
    }
}
