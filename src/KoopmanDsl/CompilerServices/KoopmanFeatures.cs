using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace KoopmanDsl.CompilerServices;

/// <summary>The radial basis functions and Fourier features of Ψ, four at a time.</summary>
/// <remarks>
/// Both are functions of x, the window's deviations times their scales. A table has a column for each function. Its rows are the
/// centres or the frequencies along each entry of x, then the phases, and then the values at the operating point, which are taken off.
/// In a batch, entry j of sample k is at j·count + k.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class KoopmanFeatures
{
    private const int Lanes = 4;

    // 2 kB of each row, so that the windows of a batch stay in the first-level cache for all of the functions.
    private const int BlockLength = 256;

    private interface IFeature
    {
        static abstract Vector256<double> Add(Vector256<double> sum, Vector256<double> x, Vector256<double> parameter);

        static abstract Vector256<double> Of(Vector256<double> sum);
    }

    /// <summary>exp(−‖x − centre‖²/2), less its value at the operating point. The phases are 0.</summary>
    public static void RadialBases(
        ReadOnlySpan<double> deviations, ReadOnlySpan<double> scales, ReadOnlySpan<double> table, Span<double> values) =>
        OfWindow<Gaussian>(deviations, scales, table, values);

    /// <summary>cos(frequency·x + phase), less its value at the operating point.</summary>
    public static void Fourier(
        ReadOnlySpan<double> deviations, ReadOnlySpan<double> scales, ReadOnlySpan<double> table, Span<double> values) =>
        OfWindow<Wave>(deviations, scales, table, values);

    /// <summary><see cref="RadialBases"/> of many windows.</summary>
    public static void RadialBasesBatch(
        ReadOnlySpan<double> deviations, ReadOnlySpan<double> scales, ReadOnlySpan<double> table, Span<double> values) =>
        OfBatch<Gaussian>(deviations, scales, table, values);

    /// <summary><see cref="Fourier"/> of many windows.</summary>
    public static void FourierBatch(
        ReadOnlySpan<double> deviations, ReadOnlySpan<double> scales, ReadOnlySpan<double> table, Span<double> values) =>
        OfBatch<Wave>(deviations, scales, table, values);

    private static void OfWindow<T>(
        ReadOnlySpan<double> deviations, ReadOnlySpan<double> scales, ReadOnlySpan<double> table, Span<double> values)
        where T : IFeature
    {
        (int entries, int features) = (scales.Length, values.Length);
        KoopmanSpans.Require(deviations, entries);
        KoopmanSpans.Require(table, entries + 2, features);
        ref double rows = ref MemoryMarshal.GetReference(table);
        for (int first = 0; first < features; first += Lanes)
        {
            int left = features - first;
            Vector256<double> sum = Load(ref rows, (entries * features) + first, left);
            for (int j = 0; j < entries; j++)
            {
                sum = T.Add(sum, Vector256.Create(deviations[j] * scales[j]), Load(ref rows, (j * features) + first, left));
            }

            Store(T.Of(sum) - Load(ref rows, ((entries + 1) * features) + first, left), values.Slice(first, left));
        }
    }

    private static void OfBatch<T>(
        ReadOnlySpan<double> deviations, ReadOnlySpan<double> scales, ReadOnlySpan<double> table, Span<double> values)
        where T : IFeature
    {
        int entries = scales.Length;
        (int count, int features) = (KoopmanSpans.CountSamples(deviations, entries), KoopmanSpans.CountSamples(table, entries + 2));
        KoopmanSpans.Require(values, features, count);
        for (int block = 0; block < count; block += BlockLength)
        {
            int length = Math.Min(BlockLength, count - block);
            for (int i = 0; i < features; i++)
            {
                Span<double> row = values.Slice((i * count) + block, length);
                row.Fill(table[(entries * features) + i]);
                for (int j = 0; j < entries; j++)
                {
                    AddEntry<T>(deviations.Slice((j * count) + block, length), scales[j], table[(j * features) + i], row);
                }

                Finish<T>(row, offset: table[((entries + 1) * features) + i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddEntry<T>(ReadOnlySpan<double> deviations, double scale, double parameter, Span<double> sums)
        where T : IFeature
    {
        ref double entry = ref MemoryMarshal.GetReference(deviations), sum = ref MemoryMarshal.GetReference(sums);
        (Vector256<double> scales, Vector256<double> parameters, int k) = (Vector256.Create(scale), Vector256.Create(parameter), 0);
        for (; k <= sums.Length - Lanes; k += Lanes)
        {
            T.Add(Load(ref sum, k, Lanes), Load(ref entry, k, Lanes) * scales, parameters).StoreUnsafe(ref sum, (nuint)k);
        }

        if (sums.Length - k is > 0 and var left)
        {
            Store(T.Add(Load(ref sum, k, left), Load(ref entry, k, left) * scales, parameters), sums[k..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Finish<T>(Span<double> sums, double offset)
        where T : IFeature
    {
        ref double sum = ref MemoryMarshal.GetReference(sums);
        for (int k = 0; k < sums.Length; k += Lanes)
        {
            Store(T.Of(Load(ref sum, k, sums.Length - k)) - Vector256.Create(offset), sums[k..]);
        }
    }

    /// <summary>Four values, or as many as are left with the last repeated. The callers have checked the lengths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double values, int first, int left)
    {
        ref double start = ref Unsafe.Add(ref values, first);
        if (left >= Lanes)
        {
            return Vector256.LoadUnsafe(ref start);
        }

        double last = Unsafe.Add(ref start, left - 1);
        return Vector256.Create(start, Unsafe.Add(ref start, left / 2), last, last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector256<double> lanes, Span<double> left)
    {
        if (!lanes.TryCopyTo(left))
        {
            for (int lane = 0; lane < left.Length; lane++)
            {
                left[lane] = lanes[lane];
            }
        }
    }

    private readonly struct Gaussian : IFeature
    {
        // The value is all but 0 long before this, and past it the exponential would leave its vector path.
        private const double FarthestSquared = 1400;

        private const double MinusHalf = -1.0 / 2;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Add(Vector256<double> sum, Vector256<double> x, Vector256<double> parameter) =>
            Vector256.MultiplyAddEstimate(x - parameter, x - parameter, sum);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Of(Vector256<double> sum)
        {
            var farthest = Vector256.Create(FarthestSquared);
            return Vector256.Exp(Vector256.ConditionalSelect(Vector256.GreaterThan(sum, farthest), farthest, sum) * MinusHalf);
        }
    }

    private readonly struct Wave : IFeature
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Add(Vector256<double> sum, Vector256<double> x, Vector256<double> parameter) =>
            Vector256.MultiplyAddEstimate(x, parameter, sum);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<double> Of(Vector256<double> sum) => Vector256.Cos(sum);
    }
}
