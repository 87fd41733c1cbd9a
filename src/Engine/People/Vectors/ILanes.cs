namespace PdSim.Engine.People.Vectors;

/// <summary>
/// A vector of doubles, one for each of several people. Every operation is exactly rounded, so each lane has the same
/// bits at any width.
/// </summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator ~(T a);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T operator <<(T bits, int places);

    static abstract T operator >>>(T bits, int places);

    static abstract T OfBits(ulong bits);

    static abstract T Load(double* from);

    static abstract void Store(double* to, T value);

    /// <summary>a × b + c, rounded once.</summary>
    static abstract T Fma(T a, T b, T c);

    static abstract T Sqrt(T a);

    static abstract T Floor(T a);

    /// <summary>Adds the bits as whole numbers.</summary>
    static abstract T AddBits(T a, T b);

    static abstract T MultiplyBits(T a, T b);

    static abstract T IfLess(T a, T b, T then, T otherwise);

    /// <summary>A mask: every bit of a lane is set where it holds.</summary>
    static abstract T Less(T a, T b);

    static abstract T LessOrEqual(T a, T b);

    static abstract T Equal(T a, T b);

    static abstract T Choose(T mask, T then, T otherwise);

    static abstract T IfEqual(T a, T b, T then, T otherwise);

    static abstract bool AnyLess(T a, T b);

    /// <summary>Whether every lane is a number strictly between two others.</summary>
    static abstract bool AllBetween(T low, T a, T high);
}
