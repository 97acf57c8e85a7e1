using System.Runtime.InteropServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Owns zeroed native memory. Its views die with it. For one thread at a time.</summary>
internal sealed unsafe class Arena : IDisposable
{
    public const int CacheLine = 64;
    private const int NumbersPerLine = CacheLine / sizeof(double);

    private readonly List<nint> _allocations = [];

    public static double* Align(void* address) => (double*)(((nint)address + CacheLine - 1) & -CacheLine);

    public VectorView Vector(int length) => new(Allocate(length), length);

    /// <summary>Rows are an odd number of cache lines apart, so that a column spreads over all sets of the cache.</summary>
    public MatrixView Matrix(int rows, int columns)
    {
        nint stride = (((nint)columns + NumbersPerLine - 1) / NumbersPerLine | 1) * NumbersPerLine;
        return new MatrixView(Allocate(rows * stride), rows, columns, stride);
    }

    public void Dispose()
    {
        foreach (nint allocation in _allocations)
        {
            NativeMemory.Free((void*)allocation);
        }

        _allocations.Clear();
    }

    private double* Allocate(nint count)
    {
        // The system commits large zeroed memory page by page, so the unused triangle of a symmetric matrix costs little.
        void* memory = NativeMemory.AllocZeroed((nuint)(count + NumbersPerLine), sizeof(double));
        _allocations.Add((nint)memory);
        return Align(memory);
    }
}
