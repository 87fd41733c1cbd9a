using PdSim.Modeling.Reading;

namespace PdSim.Modeling.Tests;

public class ErrorTests
{
    public static TheoryData<string, string> PastALimit =>
        new()
        {
            { $"traits: {{{Each(17, index => $"t{index}: 0.5")}}}", "at most 16 traits" },
            { $"states: {{{Each(8, index => $"a{index}: [s{index}]")}}}", "at most 8 axes" },
            { "time: {cycles: 5001}", "limit of 5,000" },
            { $"scenarios: {{{Each(10_001, index => $"s{index}: {{}}")}}}", "at most 10,000 scenarios" },
            { $"notes: {new string('x', 1 << 20)}", "at most 1 MB" },
            {
                "notes: &a0 [x]\n"
                    + $"{string.Concat(Enumerable.Range(1, 30).Select(index => $"n{index}: &a{index} [*a{index - 1}, *a{index - 1}]\n"))}",
                "once its aliases are expanded"
            },
            { $"formulas: {{x: {new string('(', 201)}1{new string(')', 201)}}}", "at most 200 deep" },
            { $"notes: {new string('[', 5000)}", "nested at most" },
            {
                $"time: {{cycles: 99}}\nstates: "
                    + $"{{{Each(7, axis => $"a{axis}: [{Each(6, state => $"s{axis}_{state}")}]")}}}\n"
                    + "cycle: ["
                    + $"{Each(7, axis => $"{{{Each(6, state => $"m{axis}_{state}: {{from: alive, to: s{axis}_{state}, rate: 1}}")}}}")}]",
                "limit of"
            },
            {
                "time: {cycles: 1000}\nstates: {drug: [off, on]}\ncosts: {all: {per_cycle: "
                    + "cycles_in_state * cycles_in(drug)}}\n"
                    + "cycle: [{a: {from: alive, to: ill, rate: 1}}, {b: {from: alive, to: on, rate: 1}}]",
                "limit of 65,536 reachable states"
            },
            {
                $"time: {{cycles: 5000}}\ntraits: {{{Each(16, index => $"t{index}: 0.5")}}}\n"
                    + $"population: {{entrants: {{ages: 1}}}}\ncosts: {{all: {{per_cycle: age}}}}",
                "more memory than the limit of 2 GB"
            },
        };

    [Theory]
    [InlineData("tme: {cycles: 2}", "model.yaml:2:1: a model has no key \"tme\"; did you mean \"time\"?")]
    [InlineData(
        "tables: {t: {keys: [age], columns: {x: {male: Men}}, rows: \"age,Men\\n60,1\"}}",
        "a column for each sex needs \"female\""
    )]
    [InlineData("title: !bold A", "takes no tags")]
    [InlineData("title:", "\"title\" has no value")]
    [InlineData("costs: {all: {per_cycle: 1e308}}", "too large to work with")]
    [InlineData("format: 2", "this release reads format 1")]
    [InlineData("time:\n\tcycles: 2", "Indent with spaces")]
    [InlineData("thresholds: [20,500]", "one threshold or two")]
    [InlineData("thresholds: [20,000, 30,000]", "thousands separator")]
    [InlineData("discount: {costs: 3.5}", "3.5% is 0.035")]
    [InlineData("time: {cycles: 3, counting: simpson}", "even number")]
    [InlineData("parameters: {age: 3}", "reserved")]
    [InlineData("parameters: {well: 3}", "it is already a state")]
    [InlineData("parameters: {p: age / 100}", "Move \"p\" to formulas")]
    [InlineData("parameters: {p: {value: 1, distribution: gamma}}", "takes its spread from a range")]
    [InlineData("parameters: {p: {value: 1, distribution: \"gamma(1, 2)\"}}", "gamma(shape=, scale=)")]
    [InlineData("parameters: {p: 1, q: 2 * p}\nscenarios: {old: {p: age}}", "the override of \"p\"")]
    [InlineData("parameters: {n: 2}\ntime: {cycles: n}\nscenarios: {a: {}, b: {n: 3}}", "time may not differ")]
    [InlineData("scenarios: {a: {well: 1}}", "only parameters, formulas and curves")]
    [InlineData("traits: {a: b, b: 0.5}", "earlier traits")]
    [InlineData("population: {baseline: {ages: 65-100}}", "[first, last]")]
    [InlineData("population: {baseline: {people: 0}}", "more than 0")]
    [InlineData("population: {baseline: {start: {ill: 0.7, dead: 0.4}}}", "the shares under start add up to 1.1")]
    [InlineData("costs: {a: {overall: age}}", "nothing about a person")]
    [InlineData("cycle: [{ill: {from: well, to: ill, rate: 1}}]", "already a measure")]
    [InlineData("cycle: [{a: {from: well, to: ill, rate: -1}}]", "the rate of \"a\" is -1")]
    [InlineData(
        "cycle: [{a: {from: well, to: ill, rate: to_rate(1)}, b: {from: well, to: dead, rate: 1 / 0}}]",
        "a and b out of \"well\" have infinite rates"
    )]
    [InlineData(
        "cycle: [{a: {from: well, to: ill, probability: rest}, b: {from: age > 1, to: dead, probability: rest}}]",
        "a and b both take the rest"
    )]
    [InlineData("cycle: [{a: {from: well, to: ill, probability: 0.5, counting: exact}}]", "only on a move with a rate")]
    [InlineData("cycle: [{a: {from: well, to: ill, rate: 1, counting: age}}]", "the counting of \"a\" is 60")]
    [InlineData(
        "parameters: {p: 0.5}\nscenarios: {a: {p: 3 * p}}\ncycle: [{a: {from: well, to: ill, probability: p}}]",
        "where p = 1.5 and p = 0.5 before its override"
    )]
    [InlineData("outcomes: {x: y + 1, y: 2 * x}", "the outcome \"x\" is defined in a circle")]
    [InlineData("outcomes: {x: years.wel}", "did you mean \"years.well\"")]
    [InlineData(
        "parameters: {a: &p {value: 1, distribution: normal(sd=1)}, b: *p, c: *p}\ncorrelations: [[a, b, 0.9], [b, "
            + "c, 0.9], [a, c, -0.9]]",
        "not positive definite"
    )]
    public void A_faulty_model_gets_its_cause(string additions, string message) =>
        Assert.Contains(message, Yaml.Error(additions).Message);

    [Fact]
    public void All_of_a_files_errors_come_at_once_in_order()
    {
        var error = Yaml.Error(
            """
            parameters: {p: 0.1, p: 0.2}
            cycle:
              - die: {from: alive, to: daed, probability: p}
                worsen: {from: well, to: ill, probability: 2 * pp}
            costs: {care: {per_yaer: 5}}
            """
        );

        Assert.Equal(
            [(2, 22), (4, 28), (5, 52), (6, 16)],
            error.Problems.Select(problem => (problem.Line, problem.Column))
        );
    }

    [Fact]
    public void A_fault_says_where_someone_meets_it()
    {
        var error = Yaml.Error(
            """
            time: {cycles: 9}
            parameters: {risk: 0.1}
            traits: {frail: 1e-9}
            cycle: [{die: {from: well, to: dead, probability: risk * 3 ^ frail * (age - 60)}}]
            scenarios: {usual: {}}
            """
        );

        Assert.Equal(
            ["in scenario \"usual\", cycle 5, age 64, state \"well\", with frail", "where risk = 0.1"],
            error.Problems[0].Details.Take(2)
        );
        Assert.Equal("the probability of \"die\" is 1.2", error.Problems[0].Message);
    }

    [Theory]
    [InlineData(
        "parameters: {p: 0}\ncycle: [{a: {from: well, to: ill, probability: p}, b: {from: ill, to: dead, "
            + "probability: 7}}]\ntime: {cycles: 3}"
    )]
    [InlineData("parameters: {p: 0}\ntraits: {frail: p}\ncosts: {a: {per_year: 0 / (1 - frail)}}")]
    [InlineData("cycle: [{a: {from: well, to: ill, probability: 1}}]\ncosts: {a: {per_year: {ill: log(-1)}}}")]
    [InlineData("time: {cycles: 3}\ncycle: [{a: {from: well, to: dead, probability: 1 + (cycle > 1)}}]")]
    public void A_fault_that_nobody_can_meet_is_none(string additions) => Assert.Equal(0, Yaml.Total(additions));

    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.Individuals)]
    public void A_fault_counts_however_few_could_meet_it(Method method)
    {
        var model = Yaml.Bundle(
            "time: {cycles: 2000}\ncycle: [{die: {from: well, to: dead, probability: 0.9}}]\ncosts: {a: {per_cycle: "
                + "sqrt(1999 - cycle)}}"
        );

        Assert.Contains(
            "cycle 2000",
            Assert.Throws<InputException>(() => Sample.Run(new RunRequest(model) { Method = method })).Message
        );
    }

    [Theory]
    [MemberData(nameof(PastALimit), DisableDiscoveryEnumeration = true)]
    public void A_model_past_a_limit_is_refused_with_the_limit_named(string additions, string message) =>
        Assert.Contains(message, Yaml.Error(additions).Message);

    [Fact]
    public void Two_billion_people_are_the_most_that_can_be_simulated() =>
        Assert.Contains(
            "limit of 2 billion",
            Assert
                .Throws<InputException>(() => Sample.Run(Sample.Request("dementia-england") with { Scale = 100 }))
                .Message
        );

    [Theory]
    [InlineData(3, "in a circle")]
    [InlineData(30, "at most 16 deep")]
    public void Extending_cannot_go_on_for_ever(int files, string message)
    {
        var chain = Enumerable
            .Range(0, files)
            .Select(index => ($"{index}.yaml", $"extends: {(index + 1) % files}.yaml"));

        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => ModelReader.Read(Sample.Bundle("extends: 0.yaml", [.. chain]))).Message
        );
    }

    private static string Each(int count, Func<int, string> item) =>
        string.Join(", ", Enumerable.Range(0, count).Select(item));
}
