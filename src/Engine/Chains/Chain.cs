namespace PdSim.Engine;

/// <summary>The model with one draw and one scenario bound. Both solvers read it.</summary>
/// <param name="Plans">One for each sex.</param>
internal sealed record Chain(ParameterValues Parameters, Settings Settings, Plan[] Plans, Cohorts Cohorts, Stratification Strata)
{
    public Model Model => Parameters.Variant.Model;

    public Clock Clock => Settings.Clock;

    public Frame NewFrame(Schedule schedule) => new(schedule, Parameters, Clock);

    /// <summary>Refuses a chain whose frames and cohorts, with so many more bytes for each plan, would not fit.</summary>
    public void CheckMemory(Func<Plan, double> more, string advice)
    {
        var bytes = 0.0;
        foreach (var plan in Plans)
        {
            var rows = (2.0 * Cohorts.Count * plan.States.Length) + (2.0 * (plan.Cycle.Courses.Length + plan.Cycle.Edges.Length));
            bytes += (sizeof(double) * (plan.Schedule.Size + plan.Baseline.Schedule.Size + (plan.Entrants?.Schedule.Size ?? 0) + (rows * plan.Profiles))) + more(plan);
        }

        if (bytes > Limits.MemoryBytes)
        {
            throw StateList.TooLarge(
                Model,
                $"{Cohorts.Count * Plans.Length:N0} cohorts, {Plans.Max(plan => plan.States.Length):N0} states, {Plans[0].Profiles:N0} trait profiles and {Clock.Cycles:N0} cycles take {bytes / (1 << 30):N1} GB{advice}");
        }
    }
}
