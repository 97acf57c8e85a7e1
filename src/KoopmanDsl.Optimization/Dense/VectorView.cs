using System.Numerics;
using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Consecutive numbers in memory that something else owns, usually an <see cref="Arena"/>. Indices are not checked.</summary>
internal readonly unsafe struct VectorView<T>(T* data, int length)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly T* Data = data;
    public readonly int Length = length;

    public Span<T> Span => new(Data, Length);

    public ref T this[int index] => ref Data[index];

    public VectorView<T> Slice(int start, int count) => new(Data + start, count);

    public void Clear() => Span.Clear();

    public void CopyFrom(VectorView<T> source) => source.Span.CopyTo(Span);

    public T Norm() => T.Sqrt(Dot(this));

    public T Dot(VectorView<T> other) => Dot(Data, other.Data, Length);

    /// <summary>this += factor · other.</summary>
    public void Add(T factor, VectorView<T> other) => Combine(Data, Data, factor, other.Data, Length);

    /// <summary>this = origin + factor · other. Either may be this vector.</summary>
    public void SetSum(VectorView<T> origin, T factor, VectorView<T> other) => Combine(Data, origin.Data, factor, other.Data, Length);

    /// <summary>this = factor · other, which may be this vector.</summary>
    public void SetScaled(T factor, VectorView<T> other) => Scale(Data, factor, other.Data, Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scale(T* result, T factor, T* source, nint count)
    {
        nint i = 0;
        for (; i <= count - Vector<T>.Count; i += Vector<T>.Count)
        {
            (Vector.Load(source + i) * factor).Store(result + i);
        }

        for (; i < count; i++)
        {
            result[i] = source[i] * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(T* result, T* origin, T factor, T* other, nint count)
    {
        var factors = new Vector<T>(factor);
        nint i = 0;
        for (; i <= count - Vector<T>.Count; i += Vector<T>.Count)
        {
            Fused.MultiplyAdd(factors, Vector.Load(other + i), Vector.Load(origin + i)).Store(result + i);
        }

        for (; i < count; i++)
        {
            result[i] = T.MultiplyAddEstimate(factor, other[i], origin[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static T Dot(T* left, T* right, nint count)
    {
        // Two sums, so that one need not wait for the other's addition.
        Vector<T> even = default, odd = default;
        nint i = 0, width = Vector<T>.Count;
        for (; i <= count - 2 * width; i += 2 * width)
        {
            even = Fused.MultiplyAdd(Vector.Load(left + i), Vector.Load(right + i), even);
            odd = Fused.MultiplyAdd(Vector.Load(left + i + width), Vector.Load(right + i + width), odd);
        }

        T sum = Vector.Sum(even + odd);
        for (; i < count; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }
}
