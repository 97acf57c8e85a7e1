using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>The dense vector kernels on managed memory, with checked lengths. The first vector sets the length.</summary>
internal static unsafe class VectorOps
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        fixed (double* a = left, b = right[..left.Length])
        {
            return new VectorView(a, left.Length).Dot(new(b, left.Length));
        }
    }

    public static double SquaredNorm(ReadOnlySpan<double> values) => Dot(values, values);

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(SquaredNorm(values));

    /// <summary>sum += scale · values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double scale, ReadOnlySpan<double> values, Span<double> sum)
    {
        fixed (double* source = values, result = sum[..values.Length])
        {
            new VectorView(result, values.Length).Add(scale, new(source, values.Length));
        }
    }

    /// <summary>product = scale · values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Multiply(double scale, ReadOnlySpan<double> values, Span<double> product)
    {
        fixed (double* source = values, result = product[..values.Length])
        {
            new VectorView(result, values.Length).SetScaled(scale, new(source, values.Length));
        }
    }

    public static void Scale(double scale, Span<double> values) => Multiply(scale, values, values);
}
