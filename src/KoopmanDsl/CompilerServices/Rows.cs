using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KoopmanDsl.CompilerServices;

/// <summary>Vector loops over rows of doubles. Each slices its operands to one length first, and then needs no bounds checks.</summary>
internal static class Rows
{
    internal interface IOperation
    {
        static abstract double Apply(double x, double y);

        static abstract Vector<double> Apply(Vector<double> x, Vector<double> y);
    }

    private static nuint Width => (nuint)Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double factor, ReadOnlySpan<double> x, Span<double> result) =>
        Map<Product>(ref Start(x, result.Length), ref factor, stride: 0, result);

    public static void Offset(double offset, ReadOnlySpan<double> x, Span<double> result) =>
        Map<Sum>(ref Start(x, result.Length), ref offset, stride: 0, result);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Combine<T>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where T : IOperation => Map<T>(ref Start(x, result.Length), ref Start(y, result.Length), stride: 1, result);

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double a = ref Start(x, x.Length), b = ref Start(y, x.Length);
        (nuint i, nuint length) = (0, (nuint)x.Length);
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        for (; i + (4 * Width) <= length; i += 4 * Width)
        {
            s0 = MultiplyAdd(ref a, ref b, i, s0);
            s1 = MultiplyAdd(ref a, ref b, i + Width, s1);
            s2 = MultiplyAdd(ref a, ref b, i + (2 * Width), s2);
            s3 = MultiplyAdd(ref a, ref b, i + (3 * Width), s3);
        }

        for (; i + Width <= length; i += Width)
        {
            s0 = MultiplyAdd(ref a, ref b, i, s0);
        }

        double rest = 0;
        for (; i < length; i++)
        {
            rest = double.MultiplyAddEstimate(Unsafe.Add(ref a, i), Unsafe.Add(ref b, i), rest);
        }

        return Vector.Sum(s0 + s1 + (s2 + s3)) + rest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Start(ReadOnlySpan<double> row, int length) => ref MemoryMarshal.GetReference(row[..length]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> MultiplyAdd(ref double x, ref double y, nuint i, Vector<double> sum) =>
        Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref x, i), Vector.LoadUnsafe(ref y, i), sum);

    // A stride of 0 repeats the one value of y.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Map<T>(ref double x, ref double y, nuint stride, Span<double> result)
        where T : IOperation
    {
        ref double target = ref MemoryMarshal.GetReference(result);
        nuint length = (nuint)result.Length;
        if (length < Width)
        {
            for (nuint i = 0; i < length; i++)
            {
                Unsafe.Add(ref target, i) = T.Apply(Unsafe.Add(ref x, i), Unsafe.Add(ref y, i * stride));
            }

            return;
        }

        // Both ends are computed first and stored last, so the loop can start on an aligned address and the result may replace x.
        Vector<double> repeated = new(y);
        Vector<double> head = At<T>(ref x, ref y, stride, repeated, 0), tail = At<T>(ref x, ref y, stride, repeated, length - Width);
        nuint address = (nuint)Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref target);
        nuint at = Width - (address / sizeof(double) % Width);
        for (; at + (4 * Width) <= length; at += 4 * Width)
        {
            At<T>(ref x, ref y, stride, repeated, at).StoreUnsafe(ref target, at);
            At<T>(ref x, ref y, stride, repeated, at + Width).StoreUnsafe(ref target, at + Width);
            At<T>(ref x, ref y, stride, repeated, at + (2 * Width)).StoreUnsafe(ref target, at + (2 * Width));
            At<T>(ref x, ref y, stride, repeated, at + (3 * Width)).StoreUnsafe(ref target, at + (3 * Width));
        }

        for (; at < length - Width; at += Width)
        {
            At<T>(ref x, ref y, stride, repeated, at).StoreUnsafe(ref target, at);
        }

        head.StoreUnsafe(ref target);
        tail.StoreUnsafe(ref target, length - Width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> At<T>(ref double x, ref double y, nuint stride, Vector<double> repeated, nuint i)
        where T : IOperation => T.Apply(Vector.LoadUnsafe(ref x, i), stride == 0 ? repeated : Vector.LoadUnsafe(ref y, i));

    internal readonly struct Sum : IOperation
    {
        public static double Apply(double x, double y) => x + y;

        public static Vector<double> Apply(Vector<double> x, Vector<double> y) => x + y;
    }

    internal readonly struct Difference : IOperation
    {
        public static double Apply(double x, double y) => x - y;

        public static Vector<double> Apply(Vector<double> x, Vector<double> y) => x - y;
    }

    internal readonly struct Product : IOperation
    {
        public static double Apply(double x, double y) => x * y;

        public static Vector<double> Apply(Vector<double> x, Vector<double> y) => x * y;
    }
}
