using System.Numerics;
using System.Runtime.InteropServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Owns zeroed native memory. Its views die with it. For one thread at a time.</summary>
internal sealed unsafe class Arena : IDisposable
{
    public const int CacheLine = 64;

    private readonly List<nint> _allocations = [];

    public static void* Align(void* address) => (void*)(((nint)address + CacheLine - 1) & -CacheLine);

    public VectorView Vector(int length) => Vector<double>(length);

    public MatrixView Matrix(int rows, int columns) => Matrix<double>(rows, columns);

    public VectorView<T> Vector<T>(int length)
        where T : unmanaged, IFloatingPointIeee754<T> => new((T*)Allocate((nint)length * sizeof(T)), length);

    /// <summary>Rows are an odd number of cache lines apart, so that a column spreads over all sets of the cache.</summary>
    public MatrixView<T> Matrix<T>(int rows, int columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        nint bytes = (((nint)columns * sizeof(T) + CacheLine - 1) / CacheLine | 1) * CacheLine;
        return new((T*)Allocate(rows * bytes), rows, columns, bytes / sizeof(T));
    }

    public void Dispose()
    {
        foreach (nint allocation in _allocations)
        {
            NativeMemory.Free((void*)allocation);
        }

        _allocations.Clear();
    }

    private void* Allocate(nint bytes)
    {
        // The system commits large zeroed memory page by page, so the unused triangle of a symmetric matrix costs little.
        void* memory = NativeMemory.AllocZeroed((nuint)(bytes + CacheLine));
        _allocations.Add((nint)memory);
        return Align(memory);
    }
}
