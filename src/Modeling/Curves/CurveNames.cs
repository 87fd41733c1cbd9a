using PdSim.Modeling.Expressions;

namespace PdSim.Modeling.Curves;

/// <summary>
/// Curves have a name space of their own. They are defined beside parameters under keys that no model can write, so
/// that overrides, circles and dependencies work for them as for any name.
/// </summary>
internal static class CurveNames
{
    private const string Prefix = "curve ";

    public static string KeyOf(string name) => Prefix + name;

    /// <summary>The curve's own name; null if the key is not a curve's.</summary>
    public static string? NameOf(string key) =>
        key.StartsWith(Prefix, StringComparison.Ordinal) ? key[Prefix.Length..] : null;

    /// <summary>Reads an expression as a choice of curve: a name, or <c>if(condition, curve, curve)</c>.</summary>
    public static Expression AsCurve(Expression written)
    {
        Expression curve = written switch
        {
            Name name => new Name(name.Location, KeyOf(name.Word)),
            OperationCall { Operation: Operation.If, Operands: [var condition, var then, var otherwise] } =>
                new OperationCall(written.Location, Operation.If, condition, AsCurve(then), AsCurve(otherwise)),
            _ => throw written.Location.Error(
                "a curve is wanted here: its name, or if(condition, curve, curve)",
                "To scale a curve's hazard, give the move a hazard_ratio."
            ),
        };
        curve.Text = written.Text;
        return curve;
    }
}
