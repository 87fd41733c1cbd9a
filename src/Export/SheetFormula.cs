using PdSim.Modeling.Expressions;

namespace PdSim.Export;

/// <summary>How tightly a formula holds together as an operand.</summary>
internal enum Precedence
{
    /// <summary>TRUE or FALSE, which a spreadsheet does not compare as 1 and 0.</summary>
    Condition,
    Sum,
    Product,
    Power,
    Call,
    Atom,
}

/// <summary>A spreadsheet formula, or part of one, that means what the model's language means.</summary>
/// <param name="CanFail">Whether it may be an error value, which must not spread from where nobody is.</param>
internal sealed record SheetFormula(string Text, Precedence Binding = Precedence.Atom, bool CanFail = false)
{
    /// <summary>Stands for infinity, which a spreadsheet lacks.</summary>
    public const double Huge = 1e100;

    public static SheetFormula Zero { get; } = Of(0);

    public static SheetFormula One { get; } = Of(1);

    public static SheetFormula Missing { get; } = new("NA()", Precedence.Call, CanFail: true);

    public SheetFormula AsNumber => Binding == Precedence.Condition ? Call("IF", this, One, Zero) : this;

    private SheetFormula AsCondition => Binding == Precedence.Condition ? this : Compare(this, "<>", Zero);

    private double? Literal => double.TryParse(Text, out var value) ? value : null;

    public static SheetFormula operator +(SheetFormula a, SheetFormula b) =>
        a == Zero ? b.AsNumber
        : b == Zero ? a.AsNumber
        : Join(a, "+", b, Precedence.Sum);

    public static SheetFormula operator -(SheetFormula a, SheetFormula b) => Join(a, "-", b, Precedence.Sum);

    public static SheetFormula operator *(SheetFormula a, SheetFormula b) =>
        a == One ? b.AsNumber
        : b == One ? a.AsNumber
        : Join(a, "*", b, Precedence.Product);

    public static SheetFormula operator /(SheetFormula a, SheetFormula b) =>
        b == One ? a.AsNumber : Join(a, "/", b, Precedence.Product).Failing(b.Literal is null or 0);

    // A spreadsheet reads -2^2 as 4, so a sign is always bracketed away from a power.
    public static SheetFormula operator -(SheetFormula a) =>
        new($"-{a.Operand(Precedence.Call)}", Precedence.Sum, a.CanFail);

    public static SheetFormula Of(double value) =>
        double.IsNaN(value) ? Missing : new(Finite(value).ToString("R"), value < 0 ? Precedence.Sum : Precedence.Atom);

    public static double Finite(double value) => double.IsInfinity(value) ? Math.CopySign(Huge, value) : value;

    public static SheetFormula Call(string function, params IReadOnlyList<SheetFormula> operands) =>
        new(
            $"{function}({string.Join(',', operands.Select(operand => operand.Text))})",
            Precedence.Call,
            operands.Any(operand => operand.CanFail)
        );

    public static SheetFormula Compare(SheetFormula a, string sign, SheetFormula b) =>
        new($"{a.AsNumber.Text}{sign}{b.AsNumber.Text}", Precedence.Condition, a.CanFail || b.CanFail);

    public static SheetFormula If(SheetFormula condition, SheetFormula then, SheetFormula otherwise) =>
        Call("IF", condition.AsCondition, then.AsNumber, otherwise.AsNumber);

    /// <summary>People times a value, which is not needed where there is nobody.</summary>
    public static SheetFormula Weigh(SheetFormula people, SheetFormula value) =>
        value.CanFail && people != One ? If(Compare(people, ">", Zero), people * value, Zero) : people * value;

    public static SheetFormula Leaving(SheetFormula hazard) => One - Call("EXP", -hazard);

    public static SheetFormula Apply(Operation operation, SheetFormula a, SheetFormula b) =>
        operation switch
        {
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            Operation.Divide => a / b,
            Operation.Power => Power(a, b),
            Operation.Negate => -a,
            Operation.Equal => Compare(a, "=", b),
            Operation.NotEqual => b == Zero ? a.AsCondition : Compare(a, "<>", b),
            Operation.Less => Compare(a, "<", b),
            Operation.LessOrEqual => Compare(a, "<=", b),
            Operation.Greater => Compare(a, ">", b),
            Operation.GreaterOrEqual => Compare(a, ">=", b),

            // A spreadsheet's AND and OR work out both sides.
            Operation.And => b.CanFail
                ? If(a, b.AsCondition, Zero)
                : Call("AND", a.AsCondition, b.AsCondition) with
                {
                    Binding = Precedence.Condition,
                },
            Operation.Or => b.CanFail
                ? If(a, One, b.AsCondition)
                : Call("OR", a.AsCondition, b.AsCondition) with
                {
                    Binding = Precedence.Condition,
                },
            Operation.Not => Call("NOT", a.AsCondition) with { Binding = Precedence.Condition },
            Operation.Min => Call("MIN", a.AsNumber, b.AsNumber),
            Operation.Max => Call("MAX", a.AsNumber, b.AsNumber),
            Operation.Exp => Call("EXP", a.AsNumber).Failing(),
            Operation.Log => Call("LN", a.AsNumber).Failing(),
            Operation.Sqrt => Call("SQRT", a.AsNumber).Failing(),
            Operation.Abs => Call("ABS", a.AsNumber),
            Operation.Floor => Call("INT", a.AsNumber),
            Operation.Mod => Call("MOD", a.AsNumber, b.AsNumber).Failing(),
            Operation.ToProbability => Leaving(a * b),
            Operation.ToRate => If(Compare(a, "=", One), Of(Huge), -Call("LN", One - a) / b).Failing(),
            Operation.NormalCdf => Call("NORMSDIST", a.AsNumber),
            Operation.GammaCdf => GammaCdf(Call("MAX", Zero, a.AsNumber), b),
            Operation.LogGamma => Call("GAMMALN", a.AsNumber).Failing(),
            _ => throw Unsupported(operation),
        };

    /// <summary>How far a cumulative hazard rose. Once survival has reached 0, the rise is infinite.</summary>
    public static SheetFormula Rise(SheetFormula later, SheetFormula earlier) =>
        If(Compare(later, ">=", Of(Huge)), Of(Huge), Call("MAX", Zero, later - earlier));

    public static InputException Unsupported(Enum step) =>
        new($"this model cannot be exported: a spreadsheet has no formula for one of its steps ({step})");

    public SheetFormula Failing(bool canFail = true) => this with { CanFail = CanFail || canFail };

    private static SheetFormula GammaCdf(SheetFormula x, SheetFormula shape) =>
        Call("GAMMADIST", x, shape.AsNumber, One, new("TRUE")).Failing();

    // In Excel 0^0 is an error.
    private static SheetFormula Power(SheetFormula a, SheetFormula b)
    {
        var power = new SheetFormula(
            $"{a.Operand(Precedence.Call)}^{b.Operand(Precedence.Call)}",
            Precedence.Power,
            CanFail: true
        );
        return a.Literal is null or 0 && b.Literal is null or 0 ? If(Compare(b, "=", Zero), One, power) : power;
    }

    private static SheetFormula Join(SheetFormula a, string sign, SheetFormula b, Precedence binding) =>
        new($"{a.Operand(binding)}{sign}{b.Operand(binding + 1)}", binding, a.CanFail || b.CanFail);

    // Arithmetic takes a condition as 1 or 0.
    private string Operand(Precedence needed) => Binding >= needed ? Text : $"({Text})";
}
