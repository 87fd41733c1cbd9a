using PdSim.Modeling.Expressions;
using PdSim.Modeling.Parts;

namespace PdSim.Modeling;

/// <summary>Regroups a model's QALYs by state. People's lives are unchanged.</summary>
internal static class StateQalyModel
{
    /// <summary>
    /// The model with a category for each state of its first axis, in order. After those come the perspective's own
    /// categories of QALYs, with only what they pay on entry, on moves and overall.
    /// </summary>
    public static Model Of(Model model, string perspective)
    {
        var qalys = model
            .Perspectives[perspective]
            .Select(index => model.Categories[index])
            .Where(one => !one.IsCost)
            .ToList();
        var dead = model.States.Dead.Select(state => model.States.NameOf(new(0, state))).ToHashSet();

        // The dead earn only what is written under their state's own name.
        List<ConditionalAmount> Within(string state, IEnumerable<ConditionalAmount> terms) =>
            [
                .. from term in terms
                let named = (term.Condition as Name)?.Word ?? ""
                where dead.Contains(state) ? named == state : !dead.Contains(named)
                select named == state ? term : term with { Amount = OnlyIn(state, term.Amount) },
            ];

        List<Category> categories =
        [
            .. model
                .States.Axes[0]
                .States.Select(state => new Category(
                    $"qaly.in.{state}",
                    model.Location,
                    IsCost: false,
                    Within(state, qalys.SelectMany(category => category.PerYear)),
                    Within(state, qalys.SelectMany(category => category.PerCycle)),
                    PerEntry: [],
                    PerMove: new Dictionary<int, Expression>(),
                    Overall: null
                )),
            .. qalys.Select(category => category with { PerYear = [], PerCycle = [] }),
        ];
        return model with
        {
            Categories = categories,
            Perspectives = new() { [perspective] = [.. Enumerable.Range(0, categories.Count)] },
            Columns = new Columns(categories, model.Moves, model.States, model.Groups, model.Attributes),
            Outcomes = [],
        };
    }

    private static OperationCall OnlyIn(string state, Expression amount) =>
        new(amount.Location, Operation.If, new Name(amount.Location, state), amount, new Literal(amount.Location, 0))
        {
            Text = amount.Text,
        };
}
