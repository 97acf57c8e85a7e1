using System.Buffers;
using System.Runtime.InteropServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Pooled, aligned and uninitialised memory for the length of one call.</summary>
internal readonly unsafe struct PackingBuffer : IDisposable
{
    public readonly double* Data;
    private readonly double[] _array;
    private readonly GCHandle _pin;

    public PackingBuffer(int length)
    {
        _array = ArrayPool<double>.Shared.Rent(length + Arena.CacheLine / sizeof(double));
        _pin = GCHandle.Alloc(_array, GCHandleType.Pinned);
        Data = Arena.Align((void*)_pin.AddrOfPinnedObject());
    }

    public MatrixView AsMatrix(int rows, int columns) => new(Data, rows, columns, columns);

    public void Dispose()
    {
        _pin.Free();
        ArrayPool<double>.Shared.Return(_array);
    }
}
