using PdSim.Application;
using PdSim.Application.Exploring;

namespace PdSim.Studio.Exploring;

/// <summary>
/// Keeps a result up with the inputs. Changes that come during a solve are taken together in the next, so a slider
/// that is dragged builds no queue. Use it only from its page's own context.
/// </summary>
/// <param name="changed">Called whenever there is something new to show.</param>
internal sealed class LiveResult(Previews previews, Action changed) : IDisposable
{
    /// <summary>An outdated solve may still finish within this, so that the result moves during a drag.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(100);

    private Question? asked;
    private Question? answered;
    private CancellationTokenSource? solving;

    /// <summary>The latest result, which may be for earlier inputs.</summary>
    public DrawnPreview? Shown { get; private set; }

    public bool IsCurrent => asked is not null && asked == answered;

    /// <summary>Why the present inputs have no result.</summary>
    public string? Fault { get; private set; }

    public void Ask(ExploredModel model, IReadOnlyDictionary<string, double> changes)
    {
        Withdraw();
        asked = new Question(model, changes);
        if (solving is null)
        {
            _ = FollowAsync();
        }
    }

    /// <summary>Marks the result as outdated, when the inputs cannot be solved.</summary>
    public void Withdraw()
    {
        solving?.CancelAfter(IsCurrent ? TimeSpan.Zero : Grace);
        asked = null;
        Fault = null;
    }

    public void Dispose() => Withdraw();

    private async Task FollowAsync()
    {
        Question? last = null;
        while (asked is { } question && question != last)
        {
            last = question;
            using var stop = new CancellationTokenSource();
            solving = stop;
            try
            {
                await SolveAsync(question, stop.Token);
            }
            catch (Exception error) when (question == asked)
            {
                answered = null;
                Fault = Faults.Explain(error);
                changed();
            }
            catch (Exception) when (question != asked)
            {
                // It was cancelled, or failed for inputs that are no longer wanted.
            }
        }

        solving = null;
    }

    private async Task SolveAsync(Question question, CancellationToken cancellation)
    {
        foreach (var people in Previews.SizesFor(question.Model).TakeWhile(_ => question == asked))
        {
            Shown = await Task.Run(
                async () =>
                    new DrawnPreview(await previews.RunAsync(question.Model, question.Changes, people, cancellation)),
                cancellation
            );
            answered = question;
            changed();
        }
    }

    private sealed class Question(ExploredModel model, IReadOnlyDictionary<string, double> changes)
    {
        public ExploredModel Model => model;

        public IReadOnlyDictionary<string, double> Changes => changes;
    }
}
