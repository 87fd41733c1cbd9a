using System.Text;
using PdSim.Analysis.Fitting;

namespace PdSim.Analysis.Tests;

/// <summary>The file that a calibration writes, for a model with curves and a covariance.</summary>
public class CalibratedFileTests
{
    private const string Model = """
        format: 1
        time: {cycles: 1}
        parameters:
          log_shape: {value: 0.1}
          log_scale: {value: 0.5}
          k: {value: 1, range: [0.1, 9]}
        covariances: {fit: {names: [log_shape, log_scale], matrix: [[0.01], [0.002, 0.2]]}}
        states: {health: [well, dead]}
        dead: [dead]
        curves:
          wb: {family: weibull, shape: exp(log_shape), scale: exp(log_scale)}
          ex: {family: exponential, rate: 0.15}
          os: wb
        partition: {die: {leaves: well, curve: os, hazard_ratio: k}}
        """;

    [Theory]
    [InlineData("os", "ex", "k", false)]
    [InlineData("os", "ex", "k", true)]
    [InlineData("wb", "ex", "k", false)]
    [InlineData("os", "if(k > 100, ex, os)", "k", false)]
    [InlineData("log_shape", "0", "k", false)]
    [InlineData("log_shape", "0", "log_scale", false)]
    [InlineData("log_shape", "0", "log_scale", true)]
    public void It_repeats_the_fit_under_what_was_set(string name, string value, string varied, bool posterior)
    {
        var calibrated = Calibrated(name, value, varied, posterior);

        var alive = Sample.Run(new RunRequest(calibrated)).Scenarios["base"].ByCycle!["alive"][^1];

        Assert.Equal(0.6, alive!.Value, posterior ? 0.01 : 1e-6);
    }

    [Fact]
    public void A_member_that_was_set_is_fixed_and_one_that_was_fitted_is_still_drawn()
    {
        var model = Sample.Run(new RunRequest(Calibrated("log_shape", "0", "log_scale", false))).Model;

        Assert.Equal("fixed", model.Parameters[0].Distribution);
        Assert.EndsWith("jointly in fit", model.Parameters[1].Distribution);
    }

    [Theory]
    [InlineData("wb", "if(k > 100, ex, wb)", "another name")]
    [InlineData("log_shape", "age / 100", "Set it to a number")]
    public void An_override_that_no_file_can_hold_is_refused(string name, string value, string advice) =>
        Assert.Contains(advice, Assert.Throws<InputException>(() => Calibrated(name, value, "k", false)).Message);

    private static ModelBundle Calibrated(string name, string value, string varied, bool posterior)
    {
        var seen = new DataFile("seen.csv", Encoding.UTF8.GetBytes("year,alive,se\n0,0.6,0.01"));
        var request = new CalibrateRequest(Sample.Bundle(Model), [seen], [new(varied, 0.1, 9)])
        {
            Set = new Dictionary<string, string> { [name] = value },
            Posterior = posterior,
        };
        var result = Sample.Run(posterior ? request with { Draws = 200 } : request);
        return Sample.Bundle(
            Encoding.UTF8.GetString(CalibratedModel.Write(request, result, "parent.yaml")),
            ("parent.yaml", Model),
            ("posterior.csv", $"{varied}\n{string.Join('\n', result.Draws?[varied] ?? [])}")
        );
    }
}
