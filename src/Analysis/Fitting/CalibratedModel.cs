using System.Text;
using System.Text.RegularExpressions;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Curves;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;
using PdSim.Modeling.Text;

namespace PdSim.Analysis.Fitting;

/// <summary>
/// Writes a model file that extends a copy of the original with the fitted values, and with the overrides under which
/// they were fitted.
/// </summary>
internal sealed class CalibratedModel
{
    public const string FileName = "calibrated.yaml";

    /// <summary>The draws of a posterior, beside the model file.</summary>
    public const string PosteriorFile = "posterior.csv";
    private const string Mark = " (calibrated)";
    private readonly CalibrateRequest request;
    private readonly CalibrateResult result;
    private readonly Model original;
    private readonly ParameterValues originalValues;
    private readonly ParameterValues overriddenValues;
    private readonly ModelFileWriter file;

    private CalibratedModel(CalibrateRequest request, CalibrateResult result, string parent)
    {
        this.request = request;
        this.result = result;
        original = ModelReader.Read(request.Model);
        originalValues = ParameterValues.OwnOf(original);
        overriddenValues = ParameterValues.OwnOf(original.With(request.Set));
        var title = string.IsNullOrWhiteSpace(original.Title) ? original.Name : original.Title;
        file = new ModelFileWriter(parent, title.EndsWith(Mark, StringComparison.Ordinal) ? title : title + Mark);
    }

    private string DrawsTable =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(copy => copy == 1 ? "posterior" : $"posterior_{copy}")
            .First(name => (original.Appraisal.Written["draws"] as YamlMap)?[name] is null);

    /// <param name="parent">The original, as <c>extends</c> finds it.</param>
    public static byte[] Write(CalibrateRequest request, CalibrateResult result, string parent) =>
        Encoding.UTF8.GetBytes(new CalibratedModel(request, result, parent).Text());

    private string Text()
    {
        var overridden = result
            .Values.Keys.Union(request.Set.Keys)
            .Select(name => Definition.Overridable(original.Definitions, name, original.Location))
            .ToList();
        var changed = overridden.FindAll(one => one.Kind != DefinitionKind.Curve);
        WriteSection(
            "parameters",
            changed.FindAll(one => one.Kind != DefinitionKind.Formula || IsSampled(one)),
            WriteParameter
        );
        WriteSection(
            "formulas",
            changed.FindAll(one => one.Kind == DefinitionKind.Formula || BecomesFormula(one)),
            WriteFormula
        );
        WriteSection("curves", overridden.FindAll(one => one.Kind == DefinitionKind.Curve), WriteCurve);
        if (result.Posterior is not null)
        {
            WriteDraws();
        }
        return file.Finish();
    }

    private bool IsSampled(Definition definition) => result.Posterior?.ContainsKey(definition.Name) == true;

    /// <summary>The draws hold the parameters' dependence now, so whatever held it in the prior is taken out.</summary>
    private void WriteDraws()
    {
        file.Begin("draws");
        file.Begin(DrawsTable);
        file.Quoted("file", PosteriorFile);
        file.End();
        file.End();

        var joint = JointlyDrawn.Of(original).ToLookup(set => Array.Exists(set.Names, result.Posterior!.ContainsKey));
        if (joint[true].Select(set => set.Covariance).OfType<string>().ToList() is [_, ..] covariances)
        {
            file.Begin("covariances");
            covariances.ForEach(name => file.Plain(name, "null"));
            file.End();
        }

        if (joint[true].Any(set => set.Correlation is not null))
        {
            file.Rows(
                "correlations",
                joint[false].Where(set => set.Correlation is not null).Select(set => set.Names.Append(set.Correlation!))
            );
        }
    }

    /// <summary>An override that varies from person to person can only be a formula.</summary>
    private bool BecomesFormula(Definition parameter) =>
        !result.Values.ContainsKey(parameter.Name) && overriddenValues[parameter.Name] is null;

    private void WriteSection(string key, List<Definition> definitions, Action<Definition> write)
    {
        if (definitions.Count > 0)
        {
            file.Begin(key);
            definitions.ForEach(write);
            file.End();
        }
    }

    private void WriteFormula(Definition definition)
    {
        if (IsSampled(definition))
        {
            file.Plain(definition.Name, "null");
        }
        else if (result.Values.TryGetValue(definition.Name, out var fitted))
        {
            file.Plain(definition.Name, $"{fitted:R}");
        }
        else
        {
            file.Quoted(
                definition.Name,
                definition.Kind == DefinitionKind.Formula ? request.Set[definition.Name] : ExpandedOverride(definition)
            );
        }
    }

    private void WriteCurve(Definition curve) => file.Quoted(curve.WrittenName, ExpandedOverride(curve));

    private void WriteParameter(Definition parameter)
    {
        if (BecomesFormula(parameter))
        {
            if (
                JointlyDrawn
                    .Of(original)
                    .Exists(set => set.Covariance is not null && set.Names.Contains(parameter.Name))
            )
            {
                throw new SourceLocation($"--set {parameter.Name}").Error(
                    $"{FileName} cannot make a formula of a member of covariances",
                    "Set it to a number, or to an expression of parameters."
                );
            }

            file.Plain(parameter.Name, "null");
            return;
        }

        file.Begin(parameter.Name);
        if (result.Values.TryGetValue(parameter.Name, out var fitted))
        {
            var data = PlainText.List(result.Rows.Select(row => row.File).Distinct());
            file.Plain("value", $"{fitted:R}");
            file.Quoted(
                "source",
                $"Calibrated to {data}" + (parameter.Source is { } before ? $". Before: {before}" : "")
            );
            WriteUncertainty(parameter, fitted);
        }
        else
        {
            file.Quoted("value", ExpandedOverride(parameter));
            file.Quoted("source", "Set for the calibration");
            StopDrawing(parameter, "it was set");
        }

        file.End();
    }

    /// <summary>
    /// In an override its own name means what it would have been, but in a file that would be a circle.
    /// </summary>
    private string ExpandedOverride(Definition overridden)
    {
        var name = overridden.WrittenName;
        return Regex.Replace(request.Set[name], $@"(?<![\w.]){Regex.Escape(name)}(?!\w|\s*\()", _ =>
            overridden.Expression is Curve
                ? throw new SourceLocation($"--set {name}").Error(
                    $"{FileName} cannot hold a choice of curve that reads the curve which it replaces",
                    $"Give the curve \"{name}\" another name in the model, and choose it by that."
                )
                : $"({overridden.Expression?.Text ?? $"{originalValues[name]:R}"})"
        );
    }

    /// <summary>Keeps a range that holds the fitted value, and a distribution that centres itself on it.</summary>
    private void WriteUncertainty(Definition parameter, double value)
    {
        if (IsSampled(parameter))
        {
            file.Plain("range", "null");
            file.Quoted("distribution", $"draws(table={DrawsTable}, column={parameter.Name})");
            return;
        }

        var isOutside =
            parameter.Range is { } range
            && (value < originalValues.Evaluate(range.Low) || value > originalValues.Evaluate(range.High));
        if (isOutside)
        {
            file.Plain("range", "null");
            file.Remark("It did not hold the fitted value.");
        }

        if (parameter.Distribution is { NeedsValue: false })
        {
            StopDrawing(parameter, "its centre is not the fitted value");
        }
        else if (isOutside && parameter.Distribution is { NeedsRange: true })
        {
            StopDrawing(parameter, "it took its spread from that range");
        }
        else if (parameter.Distribution is { NeedsRange: true } kept)
        {
            // Said again, since a new value that only inherits it draws a warning.
            file.Quoted("distribution", kept.Text);
        }
    }

    private void StopDrawing(Definition parameter, string cause)
    {
        if (parameter.Distribution is { Group: not null })
        {
            file.Remark(
                "It stays in its Dirichlet group, whose other members need its count. A PSA draws it from there."
            );
        }
        else if (parameter.Distribution is { IsHeld: false } distribution)
        {
            // A correlation may name only a parameter that has a distribution, and a covariance only one with none.
            var sets = JointlyDrawn.Of(original).FindAll(set => set.Names.Contains(parameter.Name));
            var needsOne = sets.Count > 0 && sets.TrueForAll(set => set.Covariance is null);
            file.Plain("distribution", needsOne ? "normal(sd=0)" : "fixed");
            file.Remark($"It was {distribution.Text}, but {cause}.");
        }
    }
}
