using PdSim.Modeling.Curves;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Expressions;

/// <summary>Reads expressions by recursive descent: one method for each level of precedence, loosest first.</summary>
internal sealed class ExpressionParser(Scanner scanner, ExpressionPlace place = ExpressionPlace.Ordinary)
{
    private static readonly (string Symbol, Operation Operation)[] Comparisons =
    [
        ("==", Operation.Equal),
        ("!=", Operation.NotEqual),
        ("<=", Operation.LessOrEqual),
        (">=", Operation.GreaterOrEqual),
        ("<", Operation.Less),
        (">", Operation.Greater),
    ];

    private static readonly string[] Functions =
    [
        "if",
        "min",
        "max",
        "exp",
        "log",
        "sqrt",
        "abs",
        "floor",
        "mod",
        "to_probability",
        "to_rate",
        "normal_cdf",
        "gamma_cdf",
        "cycles_in",
        "years_in",
        "survival",
        "hazard",
        "cumulative_hazard",
    ];

    private int depth;
    private int randomCalls;

    public static Expression Parse(YamlText written, ExpressionPlace place = ExpressionPlace.Ordinary) =>
        Parse(written.Text, written.Location, written.IsVerbatim, place);

    public static Expression Parse(
        string text,
        SourceLocation location,
        bool isVerbatim = false,
        ExpressionPlace place = ExpressionPlace.Ordinary
    )
    {
        var scanner = new Scanner(text, location, isVerbatim, allowsDots: place == ExpressionPlace.Outcome);
        var expression = new ExpressionParser(scanner, place).ReadExpression();
        expression.Text = text.Trim();
        return scanner.AtEnd ? expression : throw scanner.Unexpected("an operator or the end");
    }

    public Expression ReadExpression() => Nested(ReadOr);

    private Expression Nested(Func<Expression> read)
    {
        if (depth++ > Limits.ExpressionDepth)
        {
            throw scanner.Here.Error(
                $"an expression may be at most {Limits.ExpressionDepth} deep; give its parts names under formulas"
            );
        }

        var expression = DeepStack.IsLow ? DeepStack.Continue(read, static read => read()) : read();
        depth--;
        return expression;
    }

    private Expression ReadOr() => ReadChain(ReadAnd, ("or", Operation.Or));

    private Expression ReadAnd() => ReadChain(ReadNot, ("and", Operation.And));

    private Expression ReadNot()
    {
        var location = scanner.Here;
        return scanner.Take("not") ? new OperationCall(location, Operation.Not, Nested(ReadNot)) : ReadComparison();
    }

    private Expression ReadComparison()
    {
        var left = ReadSum();
        var location = scanner.Here;
        if (TakeOperator(Comparisons) is not { } operation)
        {
            return left;
        }

        var comparison = new OperationCall(location, operation, left, ReadSum());
        var next = scanner.Here;
        return TakeOperator(Comparisons) is null
            ? comparison
            : throw next.Error("comparisons do not chain; write a < b and b < c");
    }

    private Expression ReadSum() => ReadChain(ReadProduct, ("+", Operation.Add), ("-", Operation.Subtract));

    private Expression ReadProduct() => ReadChain(ReadSigned, ("*", Operation.Multiply), ("/", Operation.Divide));

    private Expression ReadSigned()
    {
        var location = scanner.Here;
        if (!scanner.Take("-"))
        {
            return scanner.Take("+") ? Nested(ReadSigned) : ReadPower();
        }

        var operand = Nested(ReadSigned);
        return operand is Literal literal
            ? new Literal(location, 0 - literal.Value)
            : new OperationCall(location, Operation.Negate, operand);
    }

    private Expression ReadPower()
    {
        var basis = ReadAtom();
        var location = scanner.Here;
        return scanner.Take("^") ? new OperationCall(location, Operation.Power, basis, Nested(ReadSigned)) : basis;
    }

    private Expression ReadAtom()
    {
        var location = scanner.Here;
        if (scanner.Take("("))
        {
            var inner = ReadExpression();
            scanner.Expect(")");
            return inner;
        }

        if (scanner.TakeNumber() is { } number)
        {
            return new Literal(location, number);
        }

        var word = scanner.TakeName() ?? throw scanner.Unexpected("a number or a name");
        return scanner.Take("(") ? ReadCall(location, word) : new Name(location, word);
    }

    private Expression ReadCall(SourceLocation location, string function)
    {
        if (RandomCalls.IsFamily(function))
        {
            return RandomCalls.MayStand(function, place)
                ? RandomCalls.Read(scanner, this, location, function, randomCalls++)
                : throw RandomCalls.Misplaced(location, function);
        }

        var isOutcome = place == ExpressionPlace.Outcome;
        var arguments = new List<Expression>();
        do
        {
            arguments.Add(ReadExpression());
        } while (scanner.Take(","));
        scanner.Expect(")");

        OperationCall Call(Operation operation, int count, string form) =>
            arguments.Count == count
                ? new OperationCall(location, operation, [.. arguments])
                : throw location.Error(
                    $"{function} is written {function}({form}), and here it has {arguments.Count} arguments"
                );

        if (function is "to_probability" or "to_rate" && arguments.Count == 1)
        {
            arguments.Add(new Literal(location, 1));
        }

        return function switch
        {
            "if" => Call(Operation.If, 3, "condition, a, b"),
            "min" => arguments.Aggregate((a, b) => new OperationCall(location, Operation.Min, a, b)),
            "max" => arguments.Aggregate((a, b) => new OperationCall(location, Operation.Max, a, b)),
            "exp" => Call(Operation.Exp, 1, "x"),
            "log" => Call(Operation.Log, 1, "x"),
            "sqrt" => Call(Operation.Sqrt, 1, "x"),
            "abs" => Call(Operation.Abs, 1, "x"),
            "floor" => Call(Operation.Floor, 1, "x"),
            "mod" => Call(Operation.Mod, 2, "a, b"),
            "to_probability" => Call(Operation.ToProbability, 2, "rate, years"),
            "to_rate" => Call(Operation.ToRate, 2, "probability, years"),
            "normal_cdf" => Call(Operation.NormalCdf, 1, "x"),
            "gamma_cdf" => Call(Operation.GammaCdf, 2, "x, shape"),
            "cycles_in" or "years_in" when !isOutcome => arguments is [Name axis]
                ? new TimeInState(location, axis.Word, isInYears: function == "years_in")
                : throw location.Error($"{function} takes the name of one axis of states"),
            "survival" or "hazard" or "cumulative_hazard" when !isOutcome => arguments is [var curve, var time]
                ? new CurveCall(location, function, CurveNames.AsCurve(curve), time)
                : throw location.Error($"{function} is written {function}(curve, years)"),
            "difference" when !isOutcome => throw location.Error("difference may be used only under outcomes"),
            "difference" => arguments is [var measure]
                ? new Difference(location, measure)
                : throw location.Error("difference takes one measure"),
            _ => throw location.Error($"there is no function \"{function}\"{FunctionHint(function)}"),
        };
    }

    // What people bring from R and Excel.
    private static string FunctionHint(string function) =>
        function.ToLowerInvariant() switch
        {
            "ln" => "; log is the natural logarithm",
            "ifelse" => "; write if(condition, a, b)",
            "rnorm" or "runif" or "rgamma" or "rbeta" or "rbinom" or "rpois" or "rand" =>
                "; an attribute can draw from normal(mean=, sd=), uniform(min=, max=) and others",
            "pnorm" => "; write normal_cdf",
            "pow" or "power" => "; write a ^ b",
            "rate_to_prob" => "; write to_probability",
            _ => Spelling.Hint(function, Functions),
        };

    private Expression ReadChain(Func<Expression> readOperand, params ReadOnlySpan<(string, Operation)> operators)
    {
        var left = readOperand();
        var location = scanner.Here;
        while (TakeOperator(operators) is { } operation)
        {
            left = new OperationCall(location, operation, left, readOperand());
            location = scanner.Here;
        }

        return left;
    }

    private Operation? TakeOperator(ReadOnlySpan<(string Symbol, Operation Operation)> operators)
    {
        foreach (var (symbol, operation) in operators)
        {
            if (scanner.Take(symbol))
            {
                return operation;
            }
        }

        return null;
    }
}

/// <summary>Where an expression stands, which decides what it may call.</summary>
internal enum ExpressionPlace
{
    Ordinary,

    /// <summary>Over measures, with <c>difference</c>.</summary>
    Outcome,

    /// <summary>Worked out once for a person and kept, so it may hold random calls.</summary>
    Drawn,

    /// <summary>A summary of a trial's data, which may hold random calls and <c>binomial</c>.</summary>
    TrialData,
}
