using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;
using PdSim.Documents;
using PdSim.Modeling;
using PdSim.Modeling.Parts;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;

namespace PdSim.Analysis.Fitting;

/// <summary>Writes a model file that extends the original with the fitted values, and with the overrides under which they were fitted.</summary>
internal static class CalibratedModel
{
    /// <param name="parent">The original, as <c>extends</c> finds it.</param>
    public static byte[] Write(CalibrateRequest request, CalibrateResult result, string parent)
    {
        var written = ModelReader.Read(request.Model);
        var own = ParameterValues.OwnOf(written);
        var set = ParameterValues.OwnOf(written.With(request.Set));
        var data = PlainText.List(result.Rows.Select(row => row.File).Distinct());
        List<string> parameters = [];
        List<string> formulas = [];
        foreach (var name in result.Values.Keys.Union(request.Set.Keys))
        {
            var definition = written.Definitions[name];
            var isFitted = result.Values.TryGetValue(name, out var value);
            if (definition.Kind == DefinitionKind.Formula)
            {
                formulas.Add($"  {name}: {(isFitted ? $"{value:R}" : Quoted(request.Set[name]))}");
            }
            else if (isFitted)
            {
                var source = $"Calibrated to {data}" + (definition.Source is { } before ? $". Before: {before}" : "");
                parameters.AddRange([
                    $"  {name}:",
                    $"    value: {value:R}",
                    $"    source: {Quoted(source)}",
                    .. Uncertainty(definition, value, own),
                ]);
            }
            else if (Quoted(Expanded(request.Set[name], definition, own)) is var expression && set[name] is null)
            {
                // What varies from person to person can only be a formula.
                parameters.Add($"  {name}: null");
                formulas.Add($"  {name}: {expression}");
            }
            else
            {
                parameters.AddRange([
                    $"  {name}:",
                    $"    value: {expression}",
                    "    source: \"Set for the calibration\"",
                    .. NotDrawn(definition, written, "it was set"),
                ]);
            }
        }

        string[] lines =
        [
            "format: 1",
            $"extends: {Quoted(parent)}",
            $"title: {Quoted($"{(string.IsNullOrWhiteSpace(written.Title) ? written.Name : written.Title)} (calibrated)")}",
            .. parameters.Count > 0 ? parameters.Prepend("parameters:") : [],
            .. formulas.Count > 0 ? formulas.Prepend("formulas:") : [],
        ];
        return Encoding.UTF8.GetBytes(string.Join('\n', lines) + "\n");
    }

    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(string.Concat(PlainText.Of(text).EnumerateRunes().Select(rune => rune.IsBmp ? rune : Rune.ReplacementChar)), JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    /// <summary>In an override a parameter's own name means what it would have been, but in a file that would be a circle.</summary>
    private static string Expanded(string expression, Definition parameter, ParameterValues own) =>
        Regex.Replace(expression, $@"(?<![\w.]){Regex.Escape(parameter.Name)}(?!\w|\s*\()", _ =>
            $"({parameter.Expression?.Text ?? $"{own[parameter.Name]:R}"})"
        );

    /// <summary>Keeps a range that holds the fitted value, and a distribution that centres itself on it.</summary>
    private static IEnumerable<string> Uncertainty(Definition parameter, double value, ParameterValues own)
    {
        var isOutside =
            parameter.Range is { } range && (value < own.Evaluate(range.Low) || value > own.Evaluate(range.High));
        var lost = parameter.Distribution switch
        {
            { NeedsValue: false } => "its centre is not the fitted value",
            { NeedsRange: true } when isOutside => "it took its spread from that range",
            _ => null,
        };
        return
        [
            .. isOutside ? ["    range: null  # It did not hold the fitted value."] : Array.Empty<string>(),
            .. lost is null ? [] : NotDrawn(parameter, own.Resolved.Model, lost),
        ];
    }

    private static string[] NotDrawn(Definition parameter, Model model, string cause) =>
        parameter.Distribution switch
        {
            null => [],
            { Group: not null } =>
            [
                "    # It stays in its Dirichlet group, whose other members need its count. A PSA draws it from there.",
            ],

            // A correlation may name only a parameter that has a distribution.
            _ =>
            [
                $"    distribution: {(model.Correlations.Names.Contains(parameter.Name) ? "normal(sd=0)" : "fixed")}  # It was {PlainText.Of(parameter.Distribution.Text)}, but {cause}.",
            ],
        };
}
