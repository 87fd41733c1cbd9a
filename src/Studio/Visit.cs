using PdSim.Application.Commands;
using PdSim.Studio.Forms;

namespace PdSim.Studio;

/// <summary>What one browser tab has entered, kept while it moves between pages.</summary>
internal sealed class Visit
{
    private readonly Dictionary<string, Dictionary<string, string>> inputs = [];
    private readonly Dictionary<(string Model, string Command), (FilledForm Form, string[] Changes)> forms = [];

    /// <summary>The text of each input that was changed under Explore.</summary>
    public Dictionary<string, string> InputsOf(string model) => inputs.GetValueOrDefault(model) ?? (inputs[model] = []);

    /// <summary>An analysis's form as it was left. It takes over the changed inputs whenever those are new.</summary>
    public FilledForm FormOf(string model, CommandForm command)
    {
        var (form, taken) = forms.GetValueOrDefault((model, command.Name), (new FilledForm(command), []));
        string[] changes = [.. InputsOf(model).Select(input => $"{input.Key}={input.Value}")];
        if (!changes.SequenceEqual(taken))
        {
            form.Fill("--set", changes);
        }

        forms[(model, command.Name)] = (form, changes);
        return form;
    }
}
