using PdSim.Documents;
using PdSim.Statistics.Input;
using PdSim.Statistics.Regression;

namespace PdSim.Statistics.Survival;

/// <summary>A person who is at risk after <paramref name="Entry"/>, up to and at <paramref name="Time"/>.</summary>
/// <param name="Row">Their row in the data.</param>
internal readonly record struct Subject(int Row, int Arm, double Entry, double Time, bool HasEvent);

/// <summary>A file of times to an event, read and checked.</summary>
internal sealed class Trial
{
    /// <summary>Stands for the arm where there is none, or where all are fitted together.</summary>
    public const string All = "all";

    private const int MostArms = 50;

    private readonly RegressionFormula formula;
    private readonly string? armColumn;

    public Trial(SurvivalRequest request)
    {
        armColumn = request.Arm;
        formula = RegressionFormula.Parse(
            armColumn is null ? request.Terms : [armColumn, .. request.Terms.Where(term => term != armColumn)],
            request.ReferenceLevels
        );
        string?[] roles = [request.Time, request.Event, request.Entry, armColumn];
        RefuseSharedColumns(request, roles);
        Data = Dataset.Read(request.File, [.. roles, .. request.Terms.SelectMany(RegressionFormula.PartsOf)]);
        var times = Times(request.Time);
        var entries = request.Entry is null ? new double[Data.Rows] : Times(request.Entry);
        var events = Events(request.Event, request.Positive);
        (Arms, var arms) = ReadArms();
        var subjects = new Subject[Data.Rows];
        for (var row = 0; row < subjects.Length; row++)
        {
            subjects[row] = new(row, arms[row], entries[row], times[row], events[row]);
            Check(subjects[row], request);
        }

        if (!events.Contains(true))
        {
            throw Data.CellFault(0, request.Event, "means censored, as in every row: there are no events to fit");
        }

        if (subjects.Count(subject => subject.Time == subject.Entry) is > 0 and var idle)
        {
            Data.Notes.Add(
                $"{PlainText.Count(idle, "person", "people")} had no time at risk, which adds nothing to a fit."
            );
        }

        Array.Sort(times, subjects);
        Subjects = subjects;
    }

    public Dataset Data { get; }

    /// <summary>The reference arm first.</summary>
    public IReadOnlyList<string> Arms { get; }

    /// <summary>In order of time.</summary>
    public Subject[] Subjects { get; }

    /// <summary>The terms, with or without the arm before them.</summary>
    public Covariates Design(bool withArm)
    {
        if (armColumn is null || !withArm || Arms.Count == 1)
        {
            var terms = formula.Terms.Skip(armColumn is null ? 0 : 1).ToList();
            return new(new(Data, formula with { Terms = terms }), null);
        }

        var levels = new Dictionary<string, string>(formula.ReferenceLevels) { [armColumn] = Arms[0] };
        return new(new(Data, formula with { ReferenceLevels = levels }), armColumn);
    }

    private static void RefuseSharedColumns(SurvivalRequest request, string?[] roles)
    {
        var inTerms = request.Terms.SelectMany(RegressionFormula.PartsOf).Distinct().ToList();
        if (request.Arm is { } arm && inTerms.Remove(arm) && !request.Together)
        {
            throw new InputException($"--terms has the arm, \"{arm}\", but each arm is fitted alone; add --together");
        }

        var uses = roles.OfType<string>().Concat(inTerms.Where(column => column != request.Entry));
        if (uses.CountBy(column => column).FirstOrDefault(column => column.Value > 1).Key is { } shared)
        {
            throw new InputException($"column \"{shared}\" is named for two purposes; each needs its own column");
        }
    }

    private double[] Times(string column)
    {
        var times = Data.Numbers(column);
        return Array.FindIndex(times, time => time < 0) is >= 0 and var row
            ? throw Data.CellFault(row, column, "is negative, and a time is counted from 0")
            : times;
    }

    private bool[] Events(string column, IReadOnlyList<string> positive)
    {
        if (positive.Count == 0)
        {
            return Data.Binary(column, "name the values that mean an event with --positive");
        }

        var known = Data.ValuesInFile(column);
        if (positive.FirstOrDefault(value => !known.Any(cell => CellLabel.Matches(value, cell))) is { } unknown)
        {
            throw Data.Fault(
                $"there are no events with --positive \"{unknown}\": "
                    + $"no row has it in column \"{column}\"{Spelling.Hint(unknown, known)}"
            );
        }

        var (levels, codes) = Data.Labels(column);
        var isEvent = levels.Select(level => positive.Any(value => CellLabel.Matches(value, level))).ToList();
        var censored = levels.Where((_, code) => !isEvent[code]).Select(level => $"\"{level}\"").ToList();
        if (censored.Count > 1)
        {
            Data.Notes.Add($"In column \"{column}\", {PlainText.List(censored)} are taken to mean censored.");
        }

        return [.. codes.Select(code => isEvent[code])];
    }

    private (IReadOnlyList<string> Names, int[] OfRow) ReadArms()
    {
        if (armColumn is null)
        {
            return ([All], new int[Data.Rows]);
        }

        var labels = Data.Labels(armColumn).Levels;
        if (labels.Count > MostArms)
        {
            throw Data.Fault(
                $"column \"{armColumn}\" has {labels.Count:N0} values, and the limit is {MostArms} arms; "
                    + "a measurement belongs in --terms"
            );
        }

        if (labels.Count == 1)
        {
            return (labels, new int[Data.Rows]);
        }

        var first = labels.All(label => CellLabel.AsNumber(label) is not null)
            ? labels.MinBy(CellLabel.AsNumber)!
            : labels[0];
        var arm = Predictor.Read(Data, armColumn, formula.ReferenceLevels.GetValueOrDefault(armColumn, first));
        return (arm.Levels!, [.. arm.Values.Select(level => (int)level)]);
    }

    private void Check(Subject subject, SurvivalRequest request)
    {
        if (subject.Entry > subject.Time)
        {
            throw Data.CellFault(
                subject.Row,
                request.Entry!,
                $"is an entry after the exit, at {subject.Time}; both are counted from the same origin"
            );
        }

        if (subject.HasEvent && subject.Entry == subject.Time)
        {
            throw Data.CellFault(
                subject.Row,
                request.Time,
                "is an event with no time at risk before it, which a curve cannot give; "
                    + "add a short time, such as half a day"
            );
        }
    }
}
