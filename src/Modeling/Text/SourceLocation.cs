namespace PdSim.Modeling.Text;

/// <summary>Where something is written. A line or column of 0 is unknown.</summary>
internal sealed record SourceLocation(string File, int Line = 0, int Column = 0)
{
    public Problem Problem(string message, params string[] details) =>
        new(message)
        {
            File = File,
            Line = Line,
            Column = Column,
            Details = details,
        };

    public InputException Error(string message, params string[] details) => new(Problem(message, details));

    public override string ToString() => Line == 0 ? File : $"{File}:{Line}";
}
