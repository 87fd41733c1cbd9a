using Lanes = PdSim.Engine.People.Vectors.LaneOperations<PdSim.Engine.People.Vectors.UsualLanes>;

namespace PdSim.Engine.People.Vectors;

/// <summary>A mask that must be set, or else clear, for a person's value of some step to be used.</summary>
internal readonly record struct StepGuard(int Mask, bool IsSet);

/// <summary>Finds who needs each step, so that slow ones can be left out for the others.</summary>
internal static class StepGuards
{
    private const int MostGuards = 8;

    /// <returns>For each step, the guards on every way from it to a result; null if there is no such way.</returns>
    public static StepGuard[]?[] Of(VectorSteps steps)
    {
        var guards = new StepGuard[]?[steps.All.Count];
        Array.ForEach(steps.Kept, kept => guards[kept] = []);
        for (var index = steps.All.Count - 1; index >= 0; index--)
        {
            var step = steps.All[index];
            if ((step.Kind is StepKind.Sum or StepKind.Store ? guards[index] = [] : guards[index]) is not { } own)
            {
                continue;
            }

            foreach (var (place, operand) in step.Operands.Index())
            {
                StepGuard[] here = (step.Method, place) switch
                {
                    (nameof(Lanes.Both) or nameof(Lanes.Choose), 1) => [new(step.Operands[0], true), .. own],
                    (nameof(Lanes.Unless), 1) or (nameof(Lanes.Choose), 2) => [new(step.Operands[0], false), .. own],
                    _ => own,
                };

                // A guard is of use only if it is known first.
                guards[operand] =
                [
                    .. (guards[operand] ?? here)
                        .Intersect(here)
                        .Where(guard => guard.Mask < operand && guard.Mask != VectorSteps.InUse)
                        .Take(MostGuards),
                ];
            }
        }

        return guards;
    }
}
