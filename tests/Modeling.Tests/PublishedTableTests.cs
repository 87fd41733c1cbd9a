using PdSim.Modeling.Reading;

namespace PdSim.Modeling.Tests;

/// <summary>Made-up figures, laid out as statistical agencies publish theirs.</summary>
public class PublishedTableTests
{
    private const string Wonder =
        "\"Notes\"\t\"Age Group\"\t\"Age Group Code\"\tDeaths\tPopulation\tCrude Rate\n"
        + "\t\"55-59 years\"\t\"55-59\"\tSuppressed\t900\tSuppressed\n"
        + "\t\"60-64 years\"\t\"60-64\"\t12\t800\tUnreliable\n"
        + "\t\"65-69 years\"\t\"65-69\"\t-9\t700\tUnreliable\n"
        + "\t\"Not Stated\"\t\"NS\"\t11\tNot Applicable\tNot Applicable\n"
        + "\"Total\"\t\t\t60\t2400\t2500.0\n"
        + "\"---\"\n\"Dataset: made up\"\n\"Query Parameters:\"\n\"Year/Month: 2020\"\n\"---\"\n\"Caveats:\"\n"
        + "\"1. Death counts are suppressed when there are fewer than\"\n\"10.\"\n";

    private static string Deaths(int age, string options = "") =>
        $$$"""
            population: {baseline: {ages: {{{age}}}}}
            tables:
              t: {file: t.txt, keys: [age], columns: {age: Age Group, n: Deaths}, missing: [-9]{{{options}}}}
            costs: {all: {per_cycle: n}}
            """;

    private static string Model(string options, string cost = "n") =>
        $$$"""
            population: {sexes: [female, male], baseline: {ages: 60}}
            tables: {t: {file: t.txt, {{{options}}}}}
            costs: {all: {per_cycle: {{{cost}}}}}
            """;

    [Fact]
    public void Totals_and_marked_rows_are_left_out_with_a_warning()
    {
        Assert.Equal(12, Yaml.Total(Deaths(60), "cost", ("t.txt", Wonder)));
        Assert.Contains(ModelReader.Read(Yaml.Bundle(Deaths(60), ("t.txt", Wonder))).Warnings, warning =>
            warning.Contains("leaves out line 2 (\"Suppressed\" under \"Deaths\"), line 4")
            && warning.Contains("1 more")
        );
    }

    [Theory]
    [InlineData(55, "", "no row for age 55")]
    [InlineData(65, "", "line 4 (\"-9\" under \"Deaths\")")]
    [InlineData(60, ", hold_last: [age]", "t.txt:2:4: \"Deaths\" has no value in this row, only \"Suppressed\"")]
    public void A_mark_is_never_read_as_a_value_or_bridged(int age, string options, string message) =>
        Assert.Contains(message, Yaml.Error(Deaths(age, options), ("t.txt", Wonder)).Message);

    [Fact]
    public void A_mark_may_be_recoded_as_a_value() =>
        Assert.Equal(4.5, Yaml.Total(Deaths(55, ", recode: {n: {suppressed: 4.5}}"), "cost", ("t.txt", Wonder)));

    [Theory]
    [InlineData("keys: [sex], recode: {sex: {1: male, 2: female}}", "sex,n\n1.0,3\n2,40")]
    [InlineData(
        "keys: [sex], columns: {sex: Dim1, n: Value}, recode: {Dim1: {MLE: m, FMLE: f}}, missing: [BTSX]",
        "Dim1,Value\nBTSX,9\nMLE,3\nFMLE,40"
    )]
    [InlineData("keys: [sex], recode: {area: {1: x, 2: y}}, where: {area: x}", "area,sex,n\n1,m,3\n1,f,40\n2,m,5")]
    [InlineData("keys: [sex], recode: {area: {1: x, 2: y}}, where: {area: 1}", "area,sex,n\n1,m,3\n1,f,40\n2,m,5")]
    [InlineData("keys: [sex]", "sex,n\nPersons,43\nMen,3\nWomen,40")]
    [InlineData("keys: [age, sex], across: {sex: n}", "Age,Persons,Males,Females\n59,2,1,1\n60,43,3,40")]
    [InlineData("keys: [sex], across: {age: n}", "Sex,All ages,0-59,60+\nF,41,1,40\nM,4,1,3")]
    [InlineData("keys: [sex, age], across: {age: n}, recode: {age: {Y60: 60}}", "Sex;Y59;Y60\nF;1;40,0\nM;1;3")]
    [InlineData("keys: [sex, year], across: {year: n}, interpolate: year", "sex,-1,1\nf,30,50\nm,2,4")]
    [InlineData("keys: [sex, health], across: {health: n}", "sex,Well,Ill\nf,40,1\nm,3,1")]
    public void Options_fit_a_model_to_the_file(string options, string file) =>
        Assert.Equal(43, Yaml.Total(Model(options), "cost", ("t.txt", file)));

    [Theory]
    [InlineData("keys: [sex], range: B2", "is not a range of cells")]
    [InlineData("keys: [sex], range: H20:J", "the range of cells that is named is empty")]
    [InlineData("keys: [sex], recode: {sx: {a: b}}", "there is no column \"sx\"")]
    [InlineData("keys: [sex], across: {age: n, year: m}", "across takes one key")]
    [InlineData("keys: [sex], across: {health: n}", "no header reads as a value of \"health\"")]
    [InlineData("keys: [sex], across: {age: n}", "t.txt:3:3: \"n\" has no value")]
    public void A_faulty_option_gets_its_cause(string options, string message) =>
        Assert.Contains(message, Yaml.Error(Model(options), ("t.txt", "sex,59,60\nf,1,2\nm,3,")).Message);

    [Fact]
    public void A_header_that_across_cannot_read_gets_a_warning() =>
        Assert.Contains(
            "across passes over \"61 (est.)\"",
            Assert.Single(
                ModelReader
                    .Read(
                        Yaml.Bundle(Model("keys: [sex], across: {age: n}"), ("t.txt", "sex,60,61 (est.)\nf,1,2\nm,3,4"))
                    )
                    .Warnings
            )
        );
}
