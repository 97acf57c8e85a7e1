using System.Numerics;
using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Products of a vector with a band of rows. Reading four rows at once keeps more requests to memory in flight.</summary>
internal static unsafe class FourRows
{
    public const int Count = 4;

    /// <summary>y −= A x, for an A of one to four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubtractProduct<T>(VectorView<T> y, MatrixView<T> a, VectorView<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Missing rows repeat the last one.
        int last = a.Rows - 1;
        T* a0 = a.Data, a1 = a0 + Math.Min(1, last) * a.Stride, a2 = a0 + Math.Min(2, last) * a.Stride, a3 = a0 + last * a.Stride;
        Vector<T> v0 = default, v1 = default, v2 = default, v3 = default;
        nint i = 0;
        for (; i <= x.Length - Vector<T>.Count; i += Vector<T>.Count)
        {
            Vector<T> lanes = Vector.Load(x.Data + i);
            v0 = Fused.MultiplyAdd(Vector.Load(a0 + i), lanes, v0);
            v1 = Fused.MultiplyAdd(Vector.Load(a1 + i), lanes, v1);
            v2 = Fused.MultiplyAdd(Vector.Load(a2 + i), lanes, v2);
            v3 = Fused.MultiplyAdd(Vector.Load(a3 + i), lanes, v3);
        }

        T s0 = Vector.Sum(v0), s1 = Vector.Sum(v1), s2 = Vector.Sum(v2), s3 = Vector.Sum(v3);
        for (; i < x.Length; i++)
        {
            T value = x.Data[i];
            (s0, s1, s2, s3) = (s0 + a0[i] * value, s1 + a1[i] * value, s2 + a2[i] * value, s3 + a3[i] * value);
        }

        (y[0], y[Math.Min(1, last)], y[Math.Min(2, last)], y[last]) =
            (y[0] - s0, y[Math.Min(1, last)] - s1, y[Math.Min(2, last)] - s2, y[last] - s3);
    }

    /// <summary>y −= Aᵀx, for an A of exactly four rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubtractTransposedProduct<T>(VectorView<T> y, MatrixView<T> a, VectorView<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T* a0 = a.Data, a1 = a0 + a.Stride, a2 = a1 + a.Stride, a3 = a2 + a.Stride;
        Vector<T> x0 = new(-x[0]), x1 = new(-x[1]), x2 = new(-x[2]), x3 = new(-x[3]);
        nint i = 0;
        for (; i <= y.Length - Vector<T>.Count; i += Vector<T>.Count)
        {
            Vector<T> sum = Fused.MultiplyAdd(Vector.Load(a0 + i), x0, Vector.Load(y.Data + i));
            sum = Fused.MultiplyAdd(Vector.Load(a1 + i), x1, sum);
            sum = Fused.MultiplyAdd(Vector.Load(a2 + i), x2, sum);
            Fused.MultiplyAdd(Vector.Load(a3 + i), x3, sum).Store(y.Data + i);
        }

        for (; i < y.Length; i++)
        {
            y.Data[i] += a0[i] * x0[0] + a1[i] * x1[0] + a2[i] * x2[0] + a3[i] * x3[0];
        }
    }
}
