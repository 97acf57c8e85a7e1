using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Four = System.Runtime.Intrinsics.Vector256<double>;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Runs x⁺ = Ax + Bu and y = Cx + Du, with up to four states, four samples at a time.</summary>
/// <remarks>Sample by sample, each waits for the one before it, and a compact fit spends most of its time so.</remarks>
internal sealed class Recurrence
{
    private const int Width = 4;

    // What each state, and then each of four inputs, adds to the four outputs and to the state after them.
    private readonly Four[] _outputs = new Four[2 * Width], _states = new Four[2 * Width];

    /// <param name="a">A, column by column.</param>
    /// <param name="b">B.</param>
    /// <param name="c">C.</param>
    /// <param name="d">D.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Recurrence(Four[] a, Four b, Four c, double d)
    {
        for (int source = 0; source < 2 * Width; source++)
        {
            Four x = source < Width ? Four.Zero.WithElement(source, 1) : Four.Zero;
            for (int k = 0; k < Width; k++)
            {
                double u = source == Width + k ? 1 : 0;
                _outputs[source] = _outputs[source].WithElement(k, Vector256.Dot(c, x) + (d * u));
                x = OfState(a, x) + (u * b);
            }

            _states[source] = x;
        }
    }

    /// <summary>Replaces a series of inputs by the outputs.</summary>
    /// <param name="series">The series.</param>
    /// <param name="state">x at its first sample.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Span<double> series, Four state)
    {
        (Four[] outputs, Four[] states, Four x) = (_outputs, _states, state);
        int k = 0;
        for (; k + Width <= series.Length; k += Width)
        {
            // A trickle keeps a decaying state clear of the subnormal numbers, on which arithmetic is a hundred times slower.
            Span<double> four = series.Slice(k, Width);
            Four driven = OfInputs(states, four) + Vector256.Create(1 / CompactThresholds.FarFromOne);
            (OfInputs(outputs, four) + OfState(outputs, x)).CopyTo(four);
            x = driven + OfState(states, x);
        }

        Span<double> last = [0, 0, 0, 0];
        series[k..].CopyTo(last);
        (OfInputs(outputs, last) + OfState(outputs, x)).CopyTo(last);
        last[..(series.Length - k)].CopyTo(series[k..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four OfInputs(Four[] columns, Span<double> u) =>
        Vector256.MultiplyAddEstimate(columns[Width + 3], Vector256.Create(u[3]), columns[Width + 2] * u[2])
        + Vector256.MultiplyAddEstimate(columns[Width + 1], Vector256.Create(u[1]), columns[Width] * u[0]);

    /// <summary>Four columns times a vector, in two halves that do not wait for each other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four OfState(Four[] columns, Four x)
    {
        Four lower = columns[0] * Vector256.Shuffle(x, Vector256.Create(0L));
        Four upper = columns[2] * Vector256.Shuffle(x, Vector256.Create(2L));
        return Vector256.MultiplyAddEstimate(columns[1], Vector256.Shuffle(x, Vector256.Create(1L)), lower)
            + Vector256.MultiplyAddEstimate(columns[3], Vector256.Shuffle(x, Vector256.Create(3L)), upper);
    }
}
