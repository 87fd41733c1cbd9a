using MathNet.Numerics.LinearAlgebra;
using PdSim.Statistics.Survival;
using YamlDotNet.RepresentationModel;
using static PdSim.Statistics.Parameters.EstimatesFile;

namespace PdSim.Statistics.Parameters;

/// <summary>Fitted survival curves as a part of a model, with their parameters and covariances.</summary>
internal sealed class CurvesFile
{
    /// <summary>How every such file starts, so that one may be replaced and nothing else is.</summary>
    public const string FirstLine = "# Curves written by pdsim --as-curves. Writing them again replaces this file.";

    public const string DefaultPrefix = "survival";

    private readonly SurvivalResult result;
    private readonly string prefix;
    private readonly YamlMappingNode parameters = [];
    private readonly YamlMappingNode covariances = [];
    private readonly YamlMappingNode curves = [];
    private readonly Dictionary<string, string> covariateNames = [];

    /// <param name="result">Its unit must be known.</param>
    /// <param name="prefix">The first word of every name.</param>
    public CurvesFile(SurvivalResult result, string prefix)
    {
        CheckPrefix(prefix);
        this.result = result;
        this.prefix = prefix.TrimEnd('_') is { Length: > 0 } word ? word : DefaultPrefix;
        if (result.Best.Count == 0)
        {
            var failure = result.Fits.Values.SelectMany(fits => fits).First();
            throw new InputException(
                $"--as-curves has nothing to write, because every fit failed; for {failure.Key}, "
                    + (failure.Value.Failure ?? "the hazard is negative at some times")
            );
        }

        foreach (var (covariate, mean) in result.Means)
        {
            covariateNames[covariate] = AddParameter(Name(covariate), mean, $"the mean of {covariate}");
        }

        foreach (var (group, fits) in result.Fits)
        {
            AddGroup(group, fits);
        }

        var root = new YamlMappingNode
        {
            { "format", "1" },
            { "curves", curves },
            { "parameters", parameters },
            { "covariances", covariances },
        };
        Text = Emit(FirstLine, root, result.Warnings);
    }

    public string Text { get; }

    public List<string> Warnings { get; } = [];

    private static string Add(YamlMappingNode section, string name, YamlNode value) =>
        section.Children.TryAdd(name, value)
            ? name
            : throw new InputException($"--as-curves would name two things \"{name}\"; rename an arm, level or column");

    private static string Natural(ParameterLink link, string linked) =>
        link switch
        {
            ParameterLink.Log => $"exp({linked})",
            ParameterLink.Logit => $"1 / (1 + exp(-{linked}))",
            _ => linked,
        };

    /// <summary>The name of an arm's curve, or with a family too, of that fit.</summary>
    public string Name(params IEnumerable<string> words) => string.Join('_', words.Select(Identifier).Prepend(prefix));

    private string AddParameter(string name, double value, string meaning) =>
        Add(
            parameters,
            name,
            new YamlMappingNode
            {
                { "value", Estimate.Write(value) },
                { "source", Quoted($"{result.Analysis} on {result.Data.File}: {meaning}") },
            }
        );

    private void AddGroup(string group, IReadOnlyDictionary<string, CurveFit> fits)
    {
        if (!result.Best.TryGetValue(group, out var best))
        {
            Warnings.Add($"No curve is written for \"{group}\", since every fit failed.");
            return;
        }

        var arms = result.KaplanMeier.Keys.Where(arm => result.GroupOf(arm) == group).ToList();
        arms.ForEach(arm => Add(curves, Name(arm), Name(arm, best)));
        foreach (var (family, fit) in fits.Where(fit => fit.Value is { Converged: true, HasNegativeHazard: false }))
        {
            var keys = fit.Parameters.Keys.ToList();
            var centring = Centring(keys, SurvivalFamily.Named(family));
            var values =
                centring * Vector<double>.Build.DenseOfEnumerable(fit.Parameters.Values.Select(one => one.Linked));
            var covariance = centring * Matrix<double>.Build.DenseOfRows(fit.Covariance) * centring.Transpose();
            var names = fit.Parameters.ToDictionary(
                one => one.Key,
                one =>
                {
                    var label =
                        one.Value.Link == ParameterLink.Identity
                            ? one.Key
                            : $"{one.Value.Link.ToString().ToLowerInvariant()} {one.Key}";
                    var row = keys.IndexOf(one.Key);
                    var where = centring.Row(row).Count(weight => weight != 0) > 1 ? ", at the terms' means" : "";
                    return AddParameter(
                        Name(group, family, label),
                        values[row],
                        $"{family} for {group}, {label}{where}"
                    );
                }
            );
            var triangle = covariance
                .EnumerateRows()
                .Select((row, index) => OneLine([.. row.Take(index + 1).Select(Estimate.Write)]));
            Add(
                covariances,
                Name(group, family),
                new YamlMappingNode
                {
                    { "names", OneLine([.. names.Values]) },
                    { "matrix", new YamlSequenceNode(triangle) },
                }
            );
            arms.ForEach(arm => Add(curves, Name(arm, family), Curve(SurvivalFamily.Named(family), fit, arm, names)));
        }
    }

    /// <summary>
    /// Turns a fit's parameters into those of terms that are measured from their means. Otherwise the location is that
    /// of someone aged 0, and cannot be varied alone. The curves and their spread stay the same.
    /// </summary>
    private Matrix<double> Centring(List<string> keys, SurvivalFamily family)
    {
        var change = Matrix<double>.Build.DenseIdentity(keys.Count);
        foreach (var (key, term) in result.Coefficients.Where(term => CentreOf(term.Value) != 0))
        {
            change[keys.IndexOf(OwnEffect(term.Arm) ?? family.Keys[0].Name), keys.IndexOf(key)] = CentreOf(term);
        }

        return change;
    }

    /// <summary>The coefficient of an arm alone, if it has one.</summary>
    private string? OwnEffect(string? arm) =>
        result.Coefficients.FirstOrDefault(term => term.Value.Arm == arm && term.Value.Covariates.Count == 0).Key;

    /// <summary>0 for a term that no other parameter can make up for.</summary>
    private double CentreOf(CovariateProduct term) =>
        term.Covariates.Count > 0 && (term.Arm is null || OwnEffect(term.Arm) is not null)
            ? term.Covariates.Aggregate(1.0, (product, name) => product * result.Means[name])
            : 0;

    private string Effect(string coefficient, CovariateProduct term)
    {
        var product = string.Join(" * ", term.Covariates.Select(name => covariateNames[name]));
        return CentreOf(term) switch
        {
            _ when term.Covariates.Count == 0 => coefficient,
            0 => $"{coefficient} * {product}",
            var centre => $"{coefficient} * ({product} {(centre > 0 ? '-' : '+')} {Estimate.Write(Math.Abs(centre))})",
        };
    }

    private YamlMappingNode Curve(SurvivalFamily family, CurveFit fit, string arm, Dictionary<string, string> names)
    {
        var effects = result
            .Coefficients.Where(term => term.Value.AppliesTo(arm))
            .Select(term => Effect(names[term.Key], term.Value));
        string ValueOf(FamilyKey key) =>
            Natural(
                key.Link,
                key == family.Keys[0] ? string.Join(" + ", effects.Prepend(names[key.Name])) : names[key.Name]
            );

        var curve = new YamlMappingNode { { "family", family.IsSpline ? "spline" : family.Name } };
        if (family.IsSpline)
        {
            curve.Add("knots", OneLine([.. fit.Knots.Select(Estimate.Write)]));
            curve.Add("gamma", OneLine([.. family.Keys.Select(ValueOf)]));
        }
        else
        {
            family.Keys.ToList().ForEach(key => curve.Add(key.Name, ValueOf(key)));
        }

        if (result.Cure)
        {
            curve.Add(SurvivalFamily.CureKey.Name, ValueOf(SurvivalFamily.CureKey));
        }

        curve.Add("unit", result.Unit!.Value.ToString().ToLowerInvariant());
        return curve;
    }
}
