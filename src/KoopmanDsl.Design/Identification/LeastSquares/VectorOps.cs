using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace KoopmanDsl.Design;

/// <summary>Sums over the length of the first vector. The vector width is fixed, so that the order of a sum is too.</summary>
internal static class VectorOps
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        ReadOnlySpan<Vector256<double>> a = MemoryMarshal.Cast<double, Vector256<double>>(left);
        ReadOnlySpan<Vector256<double>> b = MemoryMarshal.Cast<double, Vector256<double>>(right)[..a.Length];
        Vector256<double> even = default, odd = default;
        int pairs = a.Length & ~1;
        for (int i = 0; i < pairs; i += 2)
        {
            even = Vector256.MultiplyAddEstimate(a[i], b[i], even);
            odd = Vector256.MultiplyAddEstimate(a[i + 1], b[i + 1], odd);
        }

        double sum = Vector256.Sum(even + odd);
        for (int i = pairs * 4; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(Dot(values, values));

    /// <summary>sum += scale · values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(double scale, ReadOnlySpan<double> values, Span<double> sum)
    {
        ReadOnlySpan<Vector256<double>> a = MemoryMarshal.Cast<double, Vector256<double>>(values);
        Span<Vector256<double>> b = MemoryMarshal.Cast<double, Vector256<double>>(sum)[..a.Length];
        var factor = Vector256.Create(scale);
        for (int i = 0; i < a.Length; i++)
        {
            b[i] = Vector256.MultiplyAddEstimate(factor, a[i], b[i]);
        }

        for (int i = a.Length * 4; i < values.Length; i++)
        {
            sum[i] += scale * values[i];
        }
    }

    /// <summary>product = scale · values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(double scale, ReadOnlySpan<double> values, Span<double> product)
    {
        ReadOnlySpan<Vector256<double>> a = MemoryMarshal.Cast<double, Vector256<double>>(values);
        Span<Vector256<double>> b = MemoryMarshal.Cast<double, Vector256<double>>(product)[..a.Length];
        for (int i = 0; i < a.Length; i++)
        {
            b[i] = scale * a[i];
        }

        for (int i = a.Length * 4; i < values.Length; i++)
        {
            product[i] = scale * values[i];
        }
    }

    public static void Scale(double scale, Span<double> values) => Multiply(scale, values, values);
}
