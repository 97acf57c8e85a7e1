using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KoopmanDsl.CompilerServices;

/// <summary>The vector loops of a generated solver. Each slices its operands first, and then needs no bounds checks.</summary>
internal static class SolverRows
{
    private static nuint Width => (nuint)Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddOne(Span<double> target, ReadOnlySpan<double> row, double weight)
    {
        ref double sum = ref MemoryMarshal.GetReference(target), entry = ref MemoryMarshal.GetReference(row[..target.Length]);
        (nuint i, nuint length) = (0, (nuint)target.Length);
        for (Vector<double> factor = new(weight); i + Width <= length; i += Width)
        {
            MultiplyAdd(ref entry, i, factor, Vector.LoadUnsafe(ref sum, i)).StoreUnsafe(ref sum, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref sum, i) = double.MultiplyAddEstimate(Unsafe.Add(ref entry, i), weight, Unsafe.Add(ref sum, i));
        }
    }

    /// <summary>Four vectors of the target stay in registers while every row goes by.</summary>
    public static void Add(Span<double> target, ReadOnlySpan<double> rows, ReadOnlySpan<double> weights)
    {
        ref double sum = ref MemoryMarshal.GetReference(target);
        ref double table = ref MemoryMarshal.GetReference(rows[..checked(target.Length * weights.Length)]);
        (nuint i, nuint length) = (0, (nuint)target.Length);
        for (; i + (4 * Width) <= length; i += 4 * Width)
        {
            (Vector<double> s0, Vector<double> s1) = (Vector.LoadUnsafe(ref sum, i), Vector.LoadUnsafe(ref sum, i + Width));
            (Vector<double> s2, Vector<double> s3) =
                (Vector.LoadUnsafe(ref sum, i + (2 * Width)), Vector.LoadUnsafe(ref sum, i + (3 * Width)));
            nuint at = i;
            foreach (double weight in weights)
            {
                Vector<double> factor = new(weight);
                (s0, s1) = (MultiplyAdd(ref table, at, factor, s0), MultiplyAdd(ref table, at + Width, factor, s1));
                (s2, s3) = (MultiplyAdd(ref table, at + (2 * Width), factor, s2), MultiplyAdd(ref table, at + (3 * Width), factor, s3));
                at += length;
            }

            s0.StoreUnsafe(ref sum, i);
            s1.StoreUnsafe(ref sum, i + Width);
            s2.StoreUnsafe(ref sum, i + (2 * Width));
            s3.StoreUnsafe(ref sum, i + (3 * Width));
        }

        for (; i + Width <= length; i += Width)
        {
            (Vector<double> part, nuint at) = (Vector.LoadUnsafe(ref sum, i), i);
            foreach (double weight in weights)
            {
                part = MultiplyAdd(ref table, at, new(weight), part);
                at += length;
            }

            part.StoreUnsafe(ref sum, i);
        }

        for (; i < length; i++)
        {
            (double part, nuint at) = (Unsafe.Add(ref sum, i), i);
            foreach (double weight in weights)
            {
                part = double.MultiplyAddEstimate(Unsafe.Add(ref table, at), weight, part);
                at += length;
            }

            Unsafe.Add(ref sum, i) = part;
        }
    }

    /// <summary>Most values are well inside, so a whole vector of them is passed over with one test.</summary>
    public static int Furthest(
        ReadOnlySpan<double> values, ReadOnlySpan<double> low, ReadOnlySpan<double> high, ReadOnlySpan<double> weights, double least)
    {
        ref double value = ref MemoryMarshal.GetReference(values);
        ref double floor = ref MemoryMarshal.GetReference(low[..values.Length]), ceiling =
            ref MemoryMarshal.GetReference(high[..values.Length]);
        (int furthest, double most, nuint length) = (-1, 0, (nuint)values.Length);
        for (nuint start = 0; start < length; start += Width)
        {
            if (start + Width <= length)
            {
                var x = Vector.LoadUnsafe(ref value, start);
                var excess = Vector.MaxNative(x - Vector.LoadUnsafe(ref ceiling, start), Vector.LoadUnsafe(ref floor, start) - x);
                if (!Vector.GreaterThanAny(excess, new Vector<double>(least)))
                {
                    continue;
                }
            }

            for (nuint i = start; i < Math.Min(start + Width, length); i++)
            {
                double excess = double.MaxNative(
                    Unsafe.Add(ref value, i) - Unsafe.Add(ref ceiling, i), Unsafe.Add(ref floor, i) - Unsafe.Add(ref value, i));
                if (excess > least && excess * weights[(int)i] > most)
                {
                    (most, furthest) = (excess * weights[(int)i], (int)i);
                }
            }
        }

        return furthest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> MultiplyAdd(ref double table, nuint at, Vector<double> factor, Vector<double> sum) =>
        Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref table, at), factor, sum);
}
