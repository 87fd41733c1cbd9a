using PdSim.Engine.Formulas;
using PdSim.Modeling;
using static PdSim.Engine.Formulas.Term;

namespace PdSim.Engine.People.Compiling;

/// <summary>Credits time that is lived between events, with discounting at every instant.</summary>
internal sealed class TimeCredits(PersonCompiler compiler, ProgramBuilder program)
{
    private readonly PersonRewards rewards = new(compiler);

    private Model Model => compiler.Model;

    private Term CycleLength => compiler.CycleLength;

    public static int DiscountColumn(bool isCost) => isCost ? PersonColumns.CostDiscount : PersonColumns.QalyDiscount;

    /// <summary>The discount factor some years after it had a value.</summary>
    public Term Later(bool isCost, Term discount, Term years) => discount * (1 - OneMinusExp(Force(isCost) * years));

    /// <summary>Credits a stay that lies within one cycle.</summary>
    /// <param name="stays">Whom it is credited for.</param>
    /// <param name="discount">Gives the discount factor as it begins, of costs or else of QALYs.</param>
    public void Stay(PersonView person, Term stays, Term years, Func<bool, Term> discount)
    {
        foreach (var member in rewards.Memberships(person, program))
        {
            program.Count(member.YearsColumn, stays & member.IsMember, years);
        }

        foreach (var (index, category) in Model.Categories.Index())
        {
            var amount = If(stays, rewards.Amount(category, category.PerYear, person), 0);
            program.Earn(index, amount, Discounted(category.IsCost, discount(category.IsCost), years), years);
        }
    }

    /// <summary>Adds a stay of any length to the person's own totals, and to nothing else.</summary>
    public void AddToTotals(PersonView person, Term years)
    {
        foreach (var (index, category) in Model.Categories.Index())
        {
            var discounted = Discounted(category.IsCost, person[DiscountColumn(category.IsCost)], years);
            program.AddToTotal(index, rewards.Amount(category, category.PerYear, person), discounted);
        }
    }

    /// <summary>
    /// Credits what a change in someone adds to, or takes from, the rest of its cycle and all later ones.
    /// </summary>
    /// <param name="before">Null as they enter.</param>
    /// <param name="after">Their discount factors are those at the change.</param>
    /// <param name="yearsLeft">In the cycle of the change.</param>
    public void Change(PersonView? before, PersonView after, Term yearsLeft)
    {
        IEnumerable<(TItem Item, Term Change)> Changes<TItem>(
            Func<PersonView, IEnumerable<TItem>> items,
            Func<TItem, Term> value
        ) =>
            before is null
                ? items(after).Select(item => (item, value(item)))
                : items(after)
                    .Zip(items(before), (item, old) =>
                        (item, value(item) == value(old) ? compiler.Zero : value(item) - value(old))
                    );

        foreach (var (head, change) in Changes(person => rewards.Heads(person, program), head => head.Value))
        {
            program.Count(head.Column, change, null, CreditCycles.OwnAndLater);
        }

        foreach (
            var (member, change) in Changes(person => rewards.Memberships(person, program), member => member.IsMember)
        )
        {
            program.Count(member.YearsColumn, change, yearsLeft);
            program.Count(member.YearsColumn, change, CycleLength, CreditCycles.Later);
        }

        var amounts = Changes(
            person => Model.Categories.Select(category => rewards.Amount(category, category.PerYear, person)),
            amount => amount
        );
        foreach (var (index, (_, change)) in amounts.Index())
        {
            var isCost = Model.Categories[index].IsCost;
            program.Credit(index, change, Discounted(isCost, after[DiscountColumn(isCost)], yearsLeft), yearsLeft);
            program.Credit(
                index,
                change,
                Discounted(isCost, program.Discount(isCost, Moment.OnEntry), CycleLength),
                CycleLength,
                CreditCycles.Later
            );
        }
    }

    /// <summary>ln(1 + rate), the continuous rate of discount.</summary>
    private Term Force(bool isCost) =>
        -ToHazard(-compiler.TermOf(isCost ? Model.Time.CostDiscount : Model.Time.QalyDiscount, compiler.Person));

    /// <summary>The integral of the discount factor over some years.</summary>
    private Term Discounted(bool isCost, Term discount, Term years) =>
        If(Force(isCost), discount * OneMinusExp(Force(isCost) * years) * (1 / Force(isCost)), years);
}
