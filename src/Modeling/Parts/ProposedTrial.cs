using PdSim.Modeling.Expressions;
using PdSim.Modeling.Text;

namespace PdSim.Modeling.Parts;

/// <summary>A trial that could be run, whose value a PSA estimates.</summary>
/// <param name="Sizes">The sample sizes to value, in rising order.</param>
/// <param name="Data">Each summary that the trial would give. It has at least one random call.</param>
internal sealed record ProposedTrial(
    SourceLocation Location,
    string Name,
    IReadOnlyList<int> Sizes,
    OrderedDictionary<string, Expression> Data,
    Expression? Cost,
    Expression? PeopleAffected
)
{
    /// <summary>The name by which a trial's expressions read its sample size.</summary>
    public const string Size = "size";

    public IEnumerable<Expression> Expressions => Data.Values.Append(Cost).Append(PeopleAffected).OfType<Expression>();

    /// <summary>The model's names that its expressions read.</summary>
    public Expression[] Leaves => WithoutSize(Expressions);

    /// <summary>The model's names that its data read.</summary>
    public Expression[] DataLeaves => WithoutSize(Data.Values);

    public static bool IsSize(Expression part) => part is Modeling.Expressions.Name { Word: Size };

    private static Expression[] WithoutSize(IEnumerable<Expression> expressions) =>
        [.. Definition.LeavesOf(expressions).Where(leaf => !IsSize(leaf))];
}
