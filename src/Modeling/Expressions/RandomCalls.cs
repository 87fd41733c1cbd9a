using PdSim.Modeling.Text;

namespace PdSim.Modeling.Expressions;

/// <summary>Reads the likes of <c>normal(mean=0, sd=3)</c> inside an expression.</summary>
internal static class RandomCalls
{
    private static readonly OrderedDictionary<string, string[]> Forms = new()
    {
        ["normal"] = ["mean sd"],
        ["lognormal"] = ["meanlog sdlog"],
        ["gamma"] = ["shape scale", "shape rate"],
        ["beta"] = ["alpha beta"],
        ["uniform"] = ["min max"],
        ["triangular"] = ["min mode max"],
        ["bernoulli"] = ["p"],
        ["poisson"] = ["mean"],
        ["binomial"] = ["n p"],
    };

    public static bool IsFamily(string word) => Forms.ContainsKey(word);

    public static bool MayStand(string family, ExpressionPlace place) =>
        place == ExpressionPlace.TrialData || (place == ExpressionPlace.Drawn && family != "binomial");

    public static InputException Misplaced(SourceLocation location, string family) =>
        family == "binomial"
            ? location.Error(
                "binomial(...) may stand only in a trial's data",
                "For whether something happens to one person, give an attribute bernoulli(p=)."
            )
            : location.Error(
                $"{family}(...) draws a number for each person, "
                    + "so it may stand only in start, each_cycle, set and after",
                "Make it an attribute, and use the attribute here. For uncertainty about an input, give a "
                    + "parameter a distribution."
            );

    /// <summary>Reads from after the opening bracket.</summary>
    public static RandomCall Read(
        Scanner scanner,
        ExpressionParser parser,
        SourceLocation location,
        string family,
        int place
    )
    {
        InputException WrongForm() =>
            location.Error(
                $"{family} is written "
                    + string.Join(" or ", Forms[family].Select(form => $"{family}({form.Replace(" ", "=, ")}=)")),
                "Name each argument. Inside {} or [], put quotes around an expression that has a comma."
            );

        var arguments = new OrderedDictionary<string, Expression>();
        do
        {
            if (
                scanner.TakeName() is not { } name
                || !scanner.Take("=")
                || !arguments.TryAdd(name, parser.ReadExpression())
            )
            {
                throw WrongForm();
            }
        } while (scanner.Take(","));
        scanner.Expect(")");
        return Array.Exists(Forms[family], form => form.Split(' ').ToHashSet().SetEquals(arguments.Keys))
            ? new RandomCall(location, family, arguments, place)
            : throw WrongForm();
    }
}
