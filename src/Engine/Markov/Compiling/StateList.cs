using PdSim.Engine.Formulas;
using PdSim.Modeling;

namespace PdSim.Engine.Markov.Compiling;

/// <summary>
/// The states that people can be in between cycles, numbered as they are found, and a guard on the compiled model's
/// size.
/// </summary>
internal sealed class StateList(Model model)
{
    private const int MostParts = 4_000_000;

    private readonly Dictionary<PersonState, int> indices = [];
    private readonly HashSet<PersonState> passedThrough = [];

    public List<PersonState> States { get; } = [];

    public int IndexOf(PersonState state)
    {
        if (indices.TryAdd(state, States.Count))
        {
            States.Add(state);
            Pass(state);
        }

        return indices[state];
    }

    /// <summary>Notes a state that someone can be in, even for part of a cycle.</summary>
    public void Pass(PersonState state)
    {
        if (passedThrough.Add(state) && passedThrough.Count > Limits.States)
        {
            throw model.Location.Error(
                $"this model has more than the limit of {Limits.States:N0} reachable states",
                "A state counts once for each combination of axes, "
                    + "and for each value of cycles_in_state or cycles_in that it needs."
            );
        }
    }

    public void CheckSize(long parts)
    {
        if (parts > MostParts)
        {
            throw Limits.TooLarge(model, "its states, moves and expressions have too many combinations");
        }
    }
}
