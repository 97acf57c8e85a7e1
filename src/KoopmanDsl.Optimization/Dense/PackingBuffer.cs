using System.Buffers;
using System.Runtime.InteropServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Pooled, aligned and uninitialised memory for the length of one call.</summary>
internal readonly unsafe struct PackingBuffer : IDisposable
{
    public readonly double* Data;
    private readonly double[] array;
    private readonly GCHandle pin;

    public PackingBuffer(int length)
    {
        array = ArrayPool<double>.Shared.Rent(length + Arena.CacheLine / sizeof(double));
        pin = GCHandle.Alloc(array, GCHandleType.Pinned);
        Data = Arena.Align((void*)pin.AddrOfPinnedObject());
    }

    public MatrixView AsMatrix(int rows, int columns) => new(Data, rows, columns, columns);

    public void Dispose()
    {
        pin.Free();
        ArrayPool<double>.Shared.Return(array);
    }
}
