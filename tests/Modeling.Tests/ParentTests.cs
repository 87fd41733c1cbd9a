using PdSim.Modeling.Files;
using PdSim.Modeling.Reading;
using PdSim.Modeling.Scenarios;

namespace PdSim.Modeling.Tests;

/// <summary>Models with several parents, none of which extends another.</summary>
public class ParentTests
{
    private const string Structure = """
        format: 1
        time: {cycles: 1}
        states: {health: [well, dead]}
        dead: [dead]
        cycle: []

        """;

    private const string Original = Structure + "parameters: {a: 10}\ntables: {t: {file: t.csv, keys: [age]}}";
    private const string Table = "age,v\n0+,1";
    private const string Fit = "parameters: {a: 1}\ncovariances: {c: {names: [a], matrix: [[1]]}}";
    private const string Posterior = """
        extends: copy/original.yaml
        parameters: {a: {value: 12, distribution: "draws(table=p, column=a)"}}
        draws: {p: {rows: "a\n11\n13"}}
        """;

    [Theory]
    [InlineData("curves: {s: {family: exponential, rate: 1}}", "1}", "2}", "curves.s")]
    [InlineData("curves: {s: {family: exponential, rate: 1, unit: days}}", ", unit: days", "", "curves.s")]
    [InlineData(Fit, "[[1]]", "[[2]]", "covariances.c")]
    [InlineData("draws: {p: {file: one.csv}}", "one", "two", "draws.p")]
    public void Two_fits_of_one_name_are_refused(string first, string from, string to, string name)
    {
        var error = Assert.Throws<InputException>(() => Joined(first, first.Replace(from, to)));

        Assert.Contains(error.Problems, problem => problem.Message.Contains($"one.yaml also defines {name},"));
    }

    [Theory]
    [InlineData("parameters: {a: 1}", "parameters: {a: {value: 2}}", "parameters.a")]
    [InlineData("formulas: {f: age}", "formulas: {f: year}", "formulas.f")]
    [InlineData("discount: {costs: 0.03}", "discount: {costs: 0.05}", "discount.costs")]
    public void Any_other_clash_draws_a_warning(string first, string second, string name) =>
        Assert.Contains($"replaces what one.yaml gives for {name},", Assert.Single(Joined(first, second).Warnings));

    [Theory]
    [InlineData(Fit, Fit, "")]
    [InlineData("parameters: {a: 1}", "parameters: {a: {value: 1.0, source: Another}}", "")]
    [InlineData("parameters: {a: 1}", "parameters: {a: 2}", "parameters: {a: 3}")]
    [InlineData("parameters: {a: 1}", "extends: one.yaml\nparameters: {a: 2}", "")]
    [InlineData(Structure + "parameters: {a: 1}", "parameters: {a: 2}", "")]
    [InlineData(Fit, "covariances: {c: {names: [a], matrix: [[2]]}}", "covariances: {c: {matrix: [[3]]}}")]
    public void What_agrees_or_is_settled_or_is_laid_over_a_model_draws_none(string first, string second, string own) =>
        Assert.Empty(Joined(first, second, own).Warnings);

    [Fact]
    public void A_part_that_comes_before_its_model_is_said_to_be_lost() =>
        Assert.Single(Joined("parameters: {a: 2}", Structure + "parameters: {a: 1}").Warnings);

    [Fact]
    public void The_parts_of_a_built_in_model_do_not_clash() =>
        Assert.All(ModelFiles.BuiltInNames, name =>
            Assert.DoesNotContain(
                ModelReader.Read(Sample.Bundle($"extends: [{name}, more.yaml]", ("more.yaml", "format: 1"))).Warnings,
                warning => warning.Contains("neither file")
            )
        );

    [Theory]
    [InlineData("fitted.yaml, other.yaml")]
    [InlineData("other.yaml, fitted.yaml")]
    public void A_posterior_and_another_child_of_its_original_both_count(string parents)
    {
        var model = WithCopy(parents, Posterior, Original, Table);

        Assert.Equal(12, ParameterValues.OwnOf(model)["a"]);
        Assert.Equal(2, ParameterValues.OwnOf(model)["b"]);
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData(Posterior, Original + " # edited", Table)]
    [InlineData(Posterior, Original, Table + "5")]
    [InlineData("extends: copy/original.yaml\nparameters: {a: 12}", Original, Table)]
    public void An_original_that_undoes_a_calibration_draws_a_warning(string fitted, string original, string table)
    {
        var model = WithCopy("fitted.yaml, other.yaml", fitted, original, table);

        Assert.Equal(10, ParameterValues.OwnOf(model)["a"]);
        Assert.Contains(model.Warnings, warning => warning.Contains("extend fitted.yaml in place of original.yaml"));
    }

    [Theory]
    [InlineData("{sample: {rows: \"age\\n60\"}}", "{ages: 60}", "\"sample: null\"")]
    [InlineData("{ages: 60}", "{sample: {rows: \"age\\n60\"}}", "\"ages: null\"")]
    public void Of_a_sample_and_ages_it_is_the_parent_s_that_should_go(string parent, string child, string advice)
    {
        var error = Assert.Throws<InputException>(() =>
            Joined($"population: {{baseline: {parent}}}", "format: 1", $"population: {{baseline: {child}}}")
        );

        Assert.Contains(advice, Assert.Single(error.Problems).Details[0]);
    }

    private static Model Joined(string first, string second, string own = "") =>
        ModelReader.Read(
            Sample.Bundle($"{Structure}extends: [one.yaml, two.yaml]\n{own}", ("one.yaml", first), ("two.yaml", second))
        );

    private static Model WithCopy(string parents, string fitted, string original, string table)
    {
        var files = Sample.Bundle(
            $"extends: [{parents}]",
            ("fitted.yaml", fitted),
            ("other.yaml", "extends: original.yaml\nparameters: {b: 2}"),
            ("original.yaml", original),
            ("t.csv", table),
            ("copy/original.yaml", Original),
            ("copy/t.csv", Table)
        );
        return ModelReader.Read(ModelFiles.Gather(files.Entry, (name, _) => files.Files.GetValueOrDefault(name)));
    }
}
