using PdSim.Modeling;

namespace PdSim.Reports.Export;

/// <summary>How tightly a formula holds together as an operand.</summary>
internal enum Binding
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
internal sealed record Formula(string Text, Binding Binding = Binding.Atom, bool CanFail = false)
{
    /// <summary>Stands for infinity, which a spreadsheet lacks.</summary>
    public const double Huge = 1e100;

    public static Formula Zero { get; } = Of(0);

    public static Formula One { get; } = Of(1);

    public static Formula Missing { get; } = new("NA()", Binding.Call, CanFail: true);

    public Formula AsNumber => Binding == Binding.Condition ? Call("IF", this, One, Zero) : this;

    private Formula AsCondition => Binding == Binding.Condition ? this : Compare(this, "<>", Zero);

    private double? Literal => double.TryParse(Text, out var value) ? value : null;

    public static Formula operator +(Formula a, Formula b) => a == Zero ? b.AsNumber : b == Zero ? a.AsNumber : Join(a, "+", b, Binding.Sum);

    public static Formula operator -(Formula a, Formula b) => Join(a, "-", b, Binding.Sum);

    public static Formula operator *(Formula a, Formula b) => a == One ? b.AsNumber : b == One ? a.AsNumber : Join(a, "*", b, Binding.Product);

    public static Formula operator /(Formula a, Formula b) => b == One ? a.AsNumber : Join(a, "/", b, Binding.Product).Failing(b.Literal is null or 0);

    // A spreadsheet reads -2^2 as 4, so a sign is always bracketed away from a power.
    public static Formula operator -(Formula a) => new($"-{a.Operand(Binding.Call)}", Binding.Sum, a.CanFail);

    public static Formula Of(double value) => double.IsNaN(value) ? Missing : new(Finite(value).ToString("R"), value < 0 ? Binding.Sum : Binding.Atom);

    public static double Finite(double value) => double.IsInfinity(value) ? Math.CopySign(Huge, value) : value;

    public static Formula Call(string function, params IReadOnlyList<Formula> operands) =>
        new($"{function}({string.Join(',', operands.Select(operand => operand.Text))})", Binding.Call, operands.Any(operand => operand.CanFail));

    public static Formula Compare(Formula a, string sign, Formula b) => new($"{a.AsNumber.Text}{sign}{b.AsNumber.Text}", Binding.Condition, a.CanFail || b.CanFail);

    public static Formula If(Formula condition, Formula then, Formula otherwise) => Call("IF", condition.AsCondition, then.AsNumber, otherwise.AsNumber);

    /// <summary>People times a value, which is not needed where there is nobody.</summary>
    public static Formula Weigh(Formula people, Formula value) => value.CanFail && people != One ? If(Compare(people, ">", Zero), people * value, Zero) : people * value;

    public static Formula Leaving(Formula hazard) => One - Call("EXP", -hazard);

    public static Formula Apply(Operation operation, Formula a, Formula b) => operation switch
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
        Operation.And => b.CanFail ? If(a, b.AsCondition, Zero) : Call("AND", a.AsCondition, b.AsCondition) with { Binding = Binding.Condition },
        Operation.Or => b.CanFail ? If(a, One, b.AsCondition) : Call("OR", a.AsCondition, b.AsCondition) with { Binding = Binding.Condition },
        Operation.Not => Call("NOT", a.AsCondition) with { Binding = Binding.Condition },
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
        Operation.GammaCdf => Call("GAMMADIST", Call("MAX", Zero, a.AsNumber), b.AsNumber, One, new("TRUE")).Failing(),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    public Formula Failing(bool canFail = true) => this with { CanFail = CanFail || canFail };

    // In Excel 0^0 is an error.
    private static Formula Power(Formula a, Formula b)
    {
        var power = new Formula($"{a.Operand(Binding.Call)}^{b.Operand(Binding.Call)}", Binding.Power, CanFail: true);
        return a.Literal is null or 0 && b.Literal is null or 0 ? If(Compare(b, "=", Zero), One, power) : power;
    }

    private static Formula Join(Formula a, string sign, Formula b, Binding binding) => new($"{a.Operand(binding)}{sign}{b.Operand(binding + 1)}", binding, a.CanFail || b.CanFail);

    // Arithmetic takes a condition as 1 or 0.
    private string Operand(Binding needed) => Binding >= needed ? Text : $"({Text})";
}
