namespace PdSim;

/// <summary>One thing that is wrong with a model, a table or a request.</summary>
/// <param name="Message">What is wrong, in one line.</param>
public sealed record Problem(string Message)
{
    /// <summary>The file that holds the fault, if one does.</summary>
    public string? File { get; init; }

    /// <summary>Its line, from 1; 0 if unknown.</summary>
    public int Line { get; init; }

    /// <summary>Its column, from 1; 0 if unknown.</summary>
    public int Column { get; init; }

    /// <summary>Further lines: where someone meets the fault, and what to do.</summary>
    public IReadOnlyList<string> Details { get; init; } = [];

    /// <summary>The problem as the command line prints it.</summary>
    public override string ToString()
    {
        var place =
            File is null ? ""
            : Line == 0 ? $"{File}: "
            : Column == 0 ? $"{File}:{Line}: "
            : $"{File}:{Line}:{Column}: ";
        return place + Message + string.Concat(Details.Select(detail => "\n  " + detail));
    }
}

/// <summary>Input that cannot be used. Trying again cannot help; the input must change.</summary>
public sealed class InputException : Exception
{
    /// <summary>Reports these problems together.</summary>
    public InputException(params IReadOnlyList<Problem> problems)
        : base(string.Join('\n', problems)) => Problems = problems;

    /// <summary>Reports one problem that belongs to no file.</summary>
    public InputException(string message)
        : this(new Problem(message)) { }

    /// <summary>Everything that was found wrong.</summary>
    public IReadOnlyList<Problem> Problems { get; }
}
