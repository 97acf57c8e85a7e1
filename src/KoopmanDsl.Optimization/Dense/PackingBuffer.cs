using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Pooled, aligned and uninitialised memory for the length of one call.</summary>
internal readonly unsafe struct PackingBuffer<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly T* Data;
    private readonly T[] _array;
    private readonly GCHandle _pin;

    public PackingBuffer(int length)
    {
        _array = ArrayPool<T>.Shared.Rent(length + Arena.CacheLine / sizeof(T));
        _pin = GCHandle.Alloc(_array, GCHandleType.Pinned);
        Data = (T*)Arena.Align((void*)_pin.AddrOfPinnedObject());
    }

    public MatrixView<T> AsMatrix(int rows, int columns) => new(Data, rows, columns, columns);

    public void Dispose()
    {
        _pin.Free();
        ArrayPool<T>.Shared.Return(_array);
    }
}
