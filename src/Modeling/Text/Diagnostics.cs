using PdSim.Tables;

namespace PdSim.Modeling.Text;

/// <summary>Gathers what is wrong with a model, so that its author hears of everything at once.</summary>
internal sealed class Diagnostics
{
    private const int MostProblems = 100;

    private readonly List<Problem> problems = [];
    private readonly HashSet<(string?, int, int, string)> seen = [];

    public List<string> Warnings { get; } = [];

    public int Count => problems.Count;

    /// <summary>How often a problem has been added, even one that was known already.</summary>
    public int Reports { get; private set; }

    /// <summary>Gives what was read, or throws all that was found wrong with it, a table's faults included.</summary>
    public static T Require<T>(Func<Diagnostics, T> read)
        where T : class
    {
        var diagnostics = new Diagnostics();
        var result = diagnostics.Try(() => read(diagnostics));
        diagnostics.ThrowIfAny();
        return result!;
    }

    public void Add(SourceLocation location, string message, params string[] details) =>
        Add(location.Problem(message, details));

    public void Add(Problem problem)
    {
        Reports++;
        if (problems.Count < MostProblems && seen.Add((problem.File, problem.Line, problem.Column, problem.Message)))
        {
            problems.Add(problem);
        }
    }

    /// <summary>Adds a warning, if there is one.</summary>
    public void Warn(string? warning)
    {
        if (warning is not null)
        {
            Warnings.Add(warning);
        }
    }

    /// <summary>Whether more problems would go unreported, so that costly hints can be spared.</summary>
    public bool IsFull => problems.Count >= MostProblems;

    /// <summary>Reads one part. If it is faulty, notes why and gives null, so that reading can go on.</summary>
    public T? Try<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            foreach (var problem in error.Problems)
            {
                Add(problem);
            }
        }
        catch (TableException error)
        {
            Add(new SourceLocation(error.File, error.Line, error.Column), error.Message);
        }

        return null;
    }

    public void ThrowIfAny()
    {
        if (problems.Count > 0)
        {
            List<Problem> ordered =
            [
                .. problems.GroupBy(problem => problem.File).SelectMany(file => file.OrderBy(problem => problem.Line)),
            ];
            throw new InputException(
                IsFull
                    ? [.. ordered, new Problem($"these are the first {MostProblems} errors; there may be more")]
                    : ordered
            );
        }
    }
}
