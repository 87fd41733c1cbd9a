using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;
using PdSim.Numerics.Distributions;

namespace PdSim.Modeling.Distributions;

/// <summary>Reads the likes of <c>beta(alpha=2, beta=8)</c>.</summary>
internal static class DistributionParser
{
    /// <summary>Each family's permitted sets of arguments.</summary>
    private static readonly OrderedDictionary<string, (DistributionFamily Family, string[] Forms)> Families = new()
    {
        ["fixed"] = (DistributionFamily.Fixed, [""]),
        ["beta"] = (
            DistributionFamily.Beta,
            ["alpha beta", "alpha beta min max", "alpha beta min", "alpha beta max", "sd", "cv", ""]
        ),
        ["gamma"] = (DistributionFamily.Gamma, ["shape scale", "shape rate", "sd", "cv", ""]),
        ["lognormal"] = (DistributionFamily.Lognormal, ["meanlog sdlog", "sdlog", ""]),
        ["normal"] = (DistributionFamily.Normal, ["mean sd", "sd", "cv", ""]),
        ["triangular"] = (DistributionFamily.Triangular, ["min mode max"]),
        ["uniform"] = (DistributionFamily.Uniform, ["min max"]),
        ["dirichlet"] = (DistributionFamily.Dirichlet, ["group count"]),
    };

    /// <summary>Null for <c>fixed</c>.</summary>
    public static Distribution? Parse(YamlText written)
    {
        var scanner = new Scanner(written.Text, written.Location, written.IsVerbatim, allowsDots: false);
        var name = scanner.TakeName() ?? throw scanner.Unexpected("a distribution's name");
        if (!Families.TryGetValue(name, out var known))
        {
            throw written.Location.Error(
                $"there is no distribution \"{name}\"{Spelling.Hint(name, Families.Keys.Append("draws"))}"
            );
        }

        string Usage(string form) => form == "" ? $"or {name} alone" : $"{name}({form.Replace(" ", "=, ")}=)";
        InputException WrongForm() =>
            written.Location.Error(
                $"\"{written.Text}\" is not a form of {name}",
                $"Write {string.Join("; ", known.Forms.Select(Usage))}."
            );

        var arguments = new Dictionary<string, Expression>();
        var given = new List<string>();
        string? group = null;
        if (scanner.Take("(") && !scanner.Take(")"))
        {
            do
            {
                given.Add(scanner.TakeName() is { } argument && scanner.Take("=") ? argument : throw WrongForm());
                if (given[^1] == "group")
                {
                    group = ReadLabel(scanner);
                }
                else
                {
                    arguments[given[^1]] = new ExpressionParser(scanner).ReadExpression();
                }
            } while (scanner.Take(","));
            scanner.Expect(")");
        }

        if (!scanner.AtEnd)
        {
            throw scanner.Unexpected("the end");
        }

        var forms = known.Forms.Select(form => form.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        if (!forms.Any(form => form.Length == given.Count && form.All(given.Contains)))
        {
            throw WrongForm();
        }

        return known.Family == DistributionFamily.Fixed
            ? null
            : new Distribution(written.Location, written.Text.Trim(), known.Family, arguments, group);
    }

    private static string ReadLabel(Scanner scanner)
    {
        var quote =
            scanner.Take("'") ? "'"
            : scanner.Take("\"") ? "\""
            : null;
        var label = scanner.TakeName()
            ?? scanner.TakeNumber()?.ToString("R")
            ?? throw scanner.Unexpected("the group's label");
        if (quote is not null)
        {
            scanner.Expect(quote);
        }

        return label;
    }
}
