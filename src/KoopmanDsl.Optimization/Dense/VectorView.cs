using System.Numerics;
using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Consecutive numbers in memory that something else owns, usually an <see cref="Arena"/>. Indices are not checked.</summary>
internal readonly unsafe struct VectorView(double* data, int length)
{
    public readonly double* Data = data;
    public readonly int Length = length;

    public Span<double> Span => new(Data, Length);

    public ref double this[int index] => ref Data[index];

    public VectorView Slice(int start, int count) => new(Data + start, count);

    public void Clear() => Span.Clear();

    public void CopyFrom(VectorView source) => source.Span.CopyTo(Span);

    public double Norm() => Math.Sqrt(Dot(this));

    public double Dot(VectorView other) => Dot(Data, other.Data, Length);

    /// <summary>this += factor · other.</summary>
    public void Add(double factor, VectorView other) => Combine(Data, Data, factor, other.Data, Length);

    /// <summary>this = origin + factor · other. Either may be this vector.</summary>
    public void SetSum(VectorView origin, double factor, VectorView other) => Combine(Data, origin.Data, factor, other.Data, Length);

    /// <summary>this = factor · other, which may be this vector.</summary>
    public void SetScaled(double factor, VectorView other) => Scale(Data, factor, other.Data, Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(double* result, double factor, double* source, nint count)
    {
        nint i = 0;
        for (; i <= count - Vector<double>.Count; i += Vector<double>.Count)
        {
            (Vector.Load(source + i) * factor).Store(result + i);
        }

        for (; i < count; i++)
        {
            result[i] = source[i] * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(double* result, double* origin, double factor, double* other, nint count)
    {
        var factors = new Vector<double>(factor);
        nint i = 0;
        for (; i <= count - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector.MultiplyAddEstimate(factors, Vector.Load(other + i), Vector.Load(origin + i)).Store(result + i);
        }

        for (; i < count; i++)
        {
            result[i] = double.MultiplyAddEstimate(factor, other[i], origin[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Dot(double* left, double* right, nint count)
    {
        // Two sums, so that one need not wait for the other's addition.
        Vector<double> even = default, odd = default;
        nint i = 0, width = Vector<double>.Count;
        for (; i <= count - 2 * width; i += 2 * width)
        {
            even = Vector.MultiplyAddEstimate(Vector.Load(left + i), Vector.Load(right + i), even);
            odd = Vector.MultiplyAddEstimate(Vector.Load(left + i + width), Vector.Load(right + i + width), odd);
        }

        double sum = Vector.Sum(even + odd);
        for (; i < count; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }
}
