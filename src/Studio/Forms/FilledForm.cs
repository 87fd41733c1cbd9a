using PdSim.Application.Commands;
using PdSim.Documents;

namespace PdSim.Studio.Forms;

/// <summary>A command's form, with what has been entered in it.</summary>
public sealed class FilledForm
{
    private readonly Dictionary<string, List<string>> values;

    internal FilledForm(CommandForm command)
    {
        Command = command;
        values = command.Fields.ToDictionary(field => field.Name, _ => new List<string> { "" });
    }

    internal CommandForm Command { get; }

    /// <summary>The words to offer for a field.</summary>
    internal Func<CommandField, IEnumerable<string>> Offers { get; set; } = _ => [];

    /// <summary>An option's boxes, of which it has at least one. A flag is set if its box holds anything.</summary>
    internal List<string> this[string option] => values[option];

    internal void Fill(string option, params IEnumerable<string> texts) =>
        values[option] = Command.Fields.Single(field => field.Name == option).Repeats
            ? [.. texts, ""]
            : [texts.FirstOrDefault("")];

    /// <exception cref="InputException">A required field is empty.</exception>
    internal void CheckFilled()
    {
        var empty = Command.Fields.Where(field => field.IsRequired && this[field.Name].All(string.IsNullOrWhiteSpace));
        if (empty.Select(field => Titles.Of(field.Name)).ToList() is [_, ..] titles)
        {
            throw new InputException($"Fill in {PlainText.List(titles)} first.");
        }
    }

    /// <summary>The command line after <c>pdsim</c>.</summary>
    /// <param name="subject">The model or the data file.</param>
    internal List<string> Words(string subject) =>
        [
            .. Command.Name.Split(' '),
            subject.StartsWith('-') ? "./" + subject : subject,
            .. from field in Command.Fields
            from value in this[field.Name]
            where !string.IsNullOrWhiteSpace(value)
            from word in field.Shape is null ? [field.Name] : new[] { field.Name, value.Trim() }
            select word,
        ];
}
