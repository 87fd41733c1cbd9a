using PdSim.Modeling;
using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;

namespace PdSim.Analysis.Framing;

/// <summary>Tells which outcomes are money, such as a cost per case, from the powers of cost in them.</summary>
internal static class MoneyOutcomes
{
    public static List<string> Of(Model model)
    {
        var powers = model
            .Categories.Where(category => category.IsCost)
            .ToDictionary(category => category.Measure, _ => 1);
        powers[Columns.Cost] = 1;
        foreach (var outcome in model.Outcomes)
        {
            // Every part is listed before its operands, so in reverse each comes after them.
            var ofPart = new Dictionary<Expression, int>();
            foreach (var part in outcome.Expression.Parts().Reverse())
            {
                ofPart[part] = part is Name name
                    ? powers.GetValueOrDefault(name.Word)
                    : PowerOf(part, Array.ConvertAll(part.Operands, operand => ofPart[operand]));
            }

            powers[outcome.Name] = ofPart[outcome.Expression];
        }

        return [.. model.Outcomes.Select(outcome => outcome.Name).Where(name => powers[name] == 1)];
    }

    // What is added to money is money, as in 20000 * qaly - cost. But qaly - cost / 20000 is in QALYs.
    private static int PowerOf(Expression part, int[] operands) =>
        (part as OperationCall)?.Operation switch
        {
            null or Operation.Negate or Operation.Abs or Operation.Floor => operands.FirstOrDefault(),
            Operation.Multiply => operands[0] + operands[1],
            Operation.Divide => operands[0] - operands[1],
            Operation.Add
            or Operation.Subtract when IsBareMeasure(part.Operands[0]) || IsBareMeasure(part.Operands[1]) => operands[
                IsBareMeasure(part.Operands[0]) ? 0 : 1
            ],
            Operation.Add or Operation.Subtract or Operation.Min or Operation.Max => operands.Max(),
            Operation.If => operands[1..].Max(),
            _ => 0,
        };

    private static bool IsBareMeasure(Expression part) => part is Name or Difference { Operand: Name };
}
