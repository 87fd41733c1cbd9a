using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace PdSim.Engine.People;

/// <summary>Some people who entered in one cycle, as columns that stay in the cache for their whole lives.</summary>
internal sealed unsafe class PersonBlock : IDisposable
{
    public const int MostPeople = 1024;

    /// <summary>
    /// The distance between columns. The extra cache line keeps them from all mapping to one part of the cache.
    /// </summary>
    public const int Stride = MostPeople + 8;

    private readonly int[] liveColumns;
    private readonly int[] holes = new int[MostPeople + 1];
    private readonly int[] fillers = new int[MostPeople + 1];
    private int slots;

    /// <param name="liveColumns">Those that must move with a person.</param>
    public PersonBlock(int columns, int[] liveColumns)
    {
        this.liveColumns = liveColumns;
        Reserve(columns);
    }

    public double* First { get; private set; }

    /// <summary>How many people are still in it.</summary>
    public int Count { get; set; }

    public double* this[int column] => First + ((nint)column * Stride);

    public double At(int column, int lane) => this[column][lane];

    public Span<double> Column(int column) => new(this[column], MostPeople);

    /// <summary>Makes room for this many columns, and keeps those that it has.</summary>
    public void Reserve(int columns)
    {
        if (columns > slots)
        {
            First = (double*)NativeMemory.AlignedRealloc(First, (nuint)columns * Stride * sizeof(double), 64);
            NativeMemory.Clear(this[slots], (nuint)(columns - slots) * Stride * sizeof(double));
            slots = columns;
        }
    }

    /// <summary>
    /// Among its first people, brings to the front those who have 1 in a column, and says how many they are.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Gather(int column, int people)
    {
        var flags = (long*)this[column];
        var chosen = people - new ReadOnlySpan<long>(flags, people).Count(0);
        if (chosen == 0 || chosen == people)
        {
            return chosen;
        }

        fixed (
            int* hole = holes,
                filler = fillers
        )
        {
            var swaps = 0;
            for (var lane = 0; lane < chosen; lane++)
            {
                hole[swaps] = lane;
                swaps += flags[lane] == 0 ? 1 : 0;
            }

            for (int lane = chosen, found = 0; found < swaps; lane++)
            {
                filler[found] = lane;
                found += flags[lane] != 0 ? 1 : 0;
            }

            foreach (var live in liveColumns)
            {
                var values = this[live];
                for (var swap = 0; swap < swaps; swap++)
                {
                    (values[hole[swap]], values[filler[swap]]) = (values[filler[swap]], values[hole[swap]]);
                }
            }
        }

        return chosen;
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(First);
        First = null;
        slots = 0;
    }
}
