using ClosedXML.Excel;
using PdSim.Modeling.Expressions;

namespace PdSim.Export;

/// <summary>Works out the spreadsheet functions that the workbook library lacks.</summary>
internal static class SpecialFunctions
{
    private static readonly (string Opening, Operation Operation)[] Known =
    [
        ("NORMSDIST(", Operation.NormalCdf),
        ("GAMMADIST(", Operation.GammaCdf),
        ("GAMMALN(", Operation.LogGamma),
    ];

    /// <summary>Puts each such call's value in its place, and gives the rest to the library.</summary>
    public static XLCellValue Evaluate(string formula, Func<string, XLCellValue> library)
    {
        foreach (var (opening, operation) in Known)
        {
            while (formula.IndexOf(opening, StringComparison.Ordinal) is >= 0 and var start)
            {
                var (arguments, end) = ArgumentsAt(formula, start + opening.Length);
                double[] values =
                [
                    .. arguments
                        .Take(2)
                        .Select(argument => Evaluate(argument, library))
                        .Select(value => value.IsNumber ? value.GetNumber() : double.NaN),
                ];
                var result = SheetFormula.Of(Arithmetic.Apply(operation, values[0], values[^1]));
                formula = $"{formula[..start]}({result.Text}){formula[end..]}";
            }
        }

        return library(formula);
    }

    // A sheet's name has no bracket or comma, so all of those belong to the formula.
    private static (List<string> Arguments, int End) ArgumentsAt(string formula, int start)
    {
        var arguments = new List<string>();
        var depth = 0;
        for (var at = start; ; at++)
        {
            if (depth == 0 && formula[at] is ',' or ')')
            {
                arguments.Add(formula[start..at]);
                start = at + 1;
                if (formula[at] == ')')
                {
                    return (arguments, start);
                }
            }

            depth += formula[at] switch
            {
                '(' => 1,
                ')' => -1,
                _ => 0,
            };
        }
    }
}
