using PdSim.Engine.Formulas;
using PdSim.Engine.People;
using PdSim.Engine.People.Vectors;
using PdSim.Modeling.Expressions;
using PdSim.Numerics;

namespace PdSim.Engine.Tests.People;

public unsafe class VectorTests
{
    private static readonly double[] Awkward =
    [
        0,
        1,
        -1,
        2,
        0.5,
        -2.5,
        1e-13,
        -1e-13,
        1 + 1e-13,
        1 + 1e-11,
        1e-310,
        700.3,
        -745.1,
        1e308,
        double.PositiveInfinity,
        double.NegativeInfinity,
        double.NaN,
    ];

    public static TheoryData<string> Simple =>
        [
            .. Enum.GetNames<Operation>()
                .Union(Enum.GetNames<NodeKind>())
                .Except(["Min", "Max"])
                .Where(name => typeof(LaneOperations<UsualLanes>).GetMethod(name) is not null),
        ];

    private static VectorWidth[] Widths => [VectorWidth.Usual, VectorWidth.Wide];

    [Theory]
    [MemberData(nameof(Simple))]
    public void A_fused_operation_gives_what_its_scalar_twin_gives(string name)
    {
        var isOperation = Enum.TryParse<Operation>(name, out var operation) && operation != Operation.If;
        var kind = isOperation ? NodeKind.Apply : Enum.Parse<NodeKind>(name);
        var operands = typeof(LaneOperations<UsualLanes>).GetMethod(name)!.GetParameters().Length;

        // Rates have been checked before they are added, and keys are never NaN.
        var values = kind is NodeKind.AddRates or NodeKind.Salt or NodeKind.Uniform
            ? Array.FindAll(Awkward, value => value >= 0)
            : Awkward;
        var pairs = values.SelectMany(_ => values, (a, b) => (A: a, B: operands > 1 ? b : 0)).ToList();
        foreach (var width in Widths)
        {
            using var block = Block(pairs);
            var loads = Enumerable
                .Range(0, operands)
                .Select(column => new LoopLine(null, [], new(Area.People, column)));
            width.Emit([.. loads, new LoopLine(name, [.. Enumerable.Range(0, operands)], new(Area.People, 3))])(
                block[0],
                null,
                null,
                null,
                pairs.Count
            );
            Assert.Equal(
                pairs.Select(pair => GraphNode.Compute(kind, operation, pair.A, pair.B, 7)),
                block.Column(3)[..pairs.Count].ToArray()
            );
        }
    }

    [Theory]
    [InlineData("Exp", -740, 709)]
    [InlineData("Exp", -1, 1)]
    [InlineData("Log", 0, 3)]
    [InlineData("Log", 0, 1e300)]
    [InlineData("Power", 0, 5)]
    [InlineData("ToProbability", -1e-6, 1e-6)]
    [InlineData("ToProbability", -3, 20)]
    [InlineData("ToRate", -1e-6, 1e-6)]
    [InlineData("ToRate", -3, 1)]
    [InlineData("NormalQuantile", 0, 1)]
    [InlineData("NormalQuantile", 0, 0.002)]
    public void A_function_of_columns_is_the_librarys_to_rounding_and_the_same_at_every_width(
        string name,
        double low,
        double high
    )
    {
        var operation = Enum.Parse<Operation>(name);
        var random = new Random(1);
        var given = Enumerable
            .Range(0, 900)
            .Select(_ => double.Lerp(low, high, random.NextDouble()))
            .Concat(operation == Operation.NormalQuantile ? [double.NaN] : Awkward);
        List<(double A, double B)> pairs =
        [
            .. given.Select((a, index) => (a, operation == Operation.Power ? index % 7 / 2.0 : 1)),
        ];
        var results = Widths
            .Select(width =>
            {
                using var block = Block(pairs);
                width.FunctionOf(new GraphNode(NodeKind.Apply, 2, 2, Operation: operation))!(
                    block[3],
                    block[0],
                    block[1],
                    pairs.Count
                );
                return block.Column(3)[..pairs.Count].ToArray();
            })
            .ToList();
        Assert.Equal(results[0], results[1]);
        foreach (var ((a, b), found) in pairs.Zip(results[0]))
        {
            var expected = Arithmetic.Apply(operation, a, b);
            var tolerance = operation == Operation.NormalQuantile ? 1e-12 : (2e-15 * Math.Abs(expected)) + 1e-323;
            Assert.True(
                found.Equals(expected) || Math.Abs(found - expected) <= tolerance,
                $"{name}({a}, {b}) is {found}, not {expected}"
            );
        }
    }

    [Theory]
    [InlineData("if(x < y, 1, 2)")]
    [InlineData("if(x >= y or 1 / y > 0, x, 0)")]
    [InlineData("(x != y and log(x) <= y) + (not y)")]
    [InlineData("if(x > 0, if(y > 0, 0, exp(y)), log(-x))")]
    [InlineData("min(log(x), y)")]
    [InlineData("min(x, log(y))")]
    [InlineData("max(log(x), log(y))")]
    [InlineData("if(sqrt(age - 61) > x, 1, 2)")]
    [InlineData("if(x > 0, sqrt(age - 61) > x, 2)")]
    public void Masks_meet_the_faults_that_the_plain_twin_meets_and_no_others(string formula)
    {
        foreach (var (x, y) in new[] { -1, 0, 2 }.SelectMany(_ => new[] { -1, 0, 2 }, (x, y) => (x, y)))
        {
            var model = $$$"""
                format: 1
                time: {cycles: 1}
                population: {baseline: {ages: 60, people: 5}}
                states: {health: [well]}
                attributes: {x: {start: {{{x}}} }, y: {start: {{{y}}} } }
                costs: {care: {per_cycle: "{{{formula}}}"}}
                """;
            Assert.Single(Widths.Append(null).Select(width => CostOrFault(model, width)).Distinct());
        }
    }

    [Fact]
    public void An_order_free_sum_has_the_same_bits_in_any_order_and_grouping()
    {
        var random = new Random(1);
        double[] terms =
        [
            .. Enumerable.Range(0, 500).Select(_ => Math.ScaleB(random.NextDouble() - 0.4, random.Next(-90, 40))),
        ];
        double Sum(int groupSize)
        {
            random.Shuffle(terms);
            var whole = default(OrderFreeSum);
            foreach (var group in terms.Chunk(groupSize))
            {
                var part = default(OrderFreeSum);
                foreach (var term in group)
                {
                    part.Add(term);
                }
                whole.Add(part);
            }

            return whole.Value;
        }

        Assert.Equal((double)terms.Sum(term => (decimal)term), Sum(500), 1e-14 * terms.Max());
        Assert.Single(new[] { 1, 7, 64, 500 }.Select(Sum).Distinct());
        Assert.All(terms, term =>
        {
            var alone = default(OrderFreeSum);
            alone.Add(term);
            Assert.Equal(term, alone.Value);
        });
    }

    private static string CostOrFault(string model, VectorWidth? width)
    {
        try
        {
            return $"{PeopleRig.Simulation(PeopleRig.Request(model, 5), null, width).Run(default).Row(0, 1)[0]}";
        }
        catch (InputException fault)
        {
            return fault.Message;
        }
    }

    private static PersonBlock Block(List<(double A, double B)> pairs)
    {
        var block = new PersonBlock(4, []);
        pairs.ConvertAll(pair => pair.A).CopyTo(block.Column(0));
        pairs.ConvertAll(pair => pair.B).CopyTo(block.Column(1));
        return block;
    }
}
