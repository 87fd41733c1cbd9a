using System.Diagnostics.CodeAnalysis;

namespace PdSim.Grains.Computing;

/// <summary>
/// A queue for each study, served in turn, so that a small study never waits behind all of a large one. Not
/// thread-safe.
/// </summary>
internal sealed class FairQueue<T>
{
    private readonly Dictionary<string, Queue<T>> queues = [];
    private readonly LinkedList<string> turns = [];

    public int Count { get; private set; }

    public void Enqueue(string study, T item)
    {
        if (!queues.TryGetValue(study, out var queue))
        {
            queues[study] = queue = new Queue<T>();
            turns.AddLast(study);
        }

        queue.Enqueue(item);
        Count++;
    }

    /// <summary>Takes from the first study in turn that may be served.</summary>
    public bool TryDequeue(Predicate<string> mayBeServed, [MaybeNullWhen(false)] out T item)
    {
        for (var turn = turns.First; turn is not null; turn = turn.Next)
        {
            if (mayBeServed(turn.Value))
            {
                item = Serve(turn);
                return true;
            }
        }

        item = default;
        return false;
    }

    private T Serve(LinkedListNode<string> turn)
    {
        var queue = queues[turn.Value];
        turns.Remove(turn);
        if (queue.Count > 1)
        {
            turns.AddLast(turn);
        }
        else
        {
            queues.Remove(turn.Value);
        }

        Count--;
        return queue.Dequeue();
    }
}
