using PdSim.Analysis.Checking;
using PdSim.Documents;

namespace PdSim.Application.Authoring;

/// <summary>Shows which of the checks a model passes.</summary>
internal static class CheckPage
{
    public static Page Of(CheckResult result)
    {
        var failed = result.Checks.Count(check => check.Passed == false);
        var verdict =
            failed == 0
                ? $"The model is valid, and passes all {result.Checks.Count} checks"
                : $"The model fails {failed} of {result.Checks.Count} checks";
        var warnings =
            result.Warnings.Count == 0 ? "." : $", with {PlainText.Count(result.Warnings.Count, "warning")}.";
        var methods =
            result.Checks.Any(check => check.Name == "individuals") ? "both methods"
            : result.Method == Method.Exact ? "the exact method"
            : "simulating individuals";
        return new Page
        {
            Title = result.Model.Title,
            Method = [$"The black-box tests of TECH-VER, by {methods}."],
            Finding = verdict + warnings,
            Warnings = result.Warnings,
            Results =
            [
                new ReportTable(
                    "Checks",
                    ["Check", "Result", "Detail"],
                    [
                        .. result.Checks.Select(check => new Row(
                            check.Name,
                            check.Passed == true ? "passed" : "FAILED",
                            check.Detail
                        )),
                    ]
                )
                {
                    Name = "Checks",
                },
            ],
        };
    }
}
