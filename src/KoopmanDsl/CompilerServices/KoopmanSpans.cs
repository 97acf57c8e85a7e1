using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace KoopmanDsl.CompilerServices;

/// <summary>The argument checks of generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class KoopmanSpans
{
    /// <summary>Throws unless the span has this length. The JIT then drops the bounds checks of constant indices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Require(ReadOnlySpan<double> span, int length, [CallerArgumentExpression(nameof(span))] string name = "")
    {
        if (span.Length != length)
        {
            ThrowWrongLength(name, span.Length, length);
        }
    }

    /// <summary>Throws unless the span holds <paramref name="count"/> samples of <paramref name="width"/> values each.</summary>
    public static void Require(ReadOnlySpan<double> span, int width, int count, [CallerArgumentExpression(nameof(span))] string name = "")
    {
        if (span.Length != (long)width * count)
        {
            ThrowWrongLength(name, span.Length, (long)width * count);
        }
    }

    /// <summary>The number of samples of <paramref name="width"/> values in the span, which must be whole.</summary>
    public static int CountSamples(ReadOnlySpan<double> span, int width, [CallerArgumentExpression(nameof(span))] string name = "") =>
        span.Length % width == 0
            ? span.Length / width
            : throw new ArgumentException($"The span must hold {width} values for each sample, but holds {span.Length}.", name);

    [DoesNotReturn]
    private static void ThrowWrongLength(string name, int actual, long expected) =>
        throw new ArgumentException($"The span must have length {expected}, but has length {actual}.", name);
}
