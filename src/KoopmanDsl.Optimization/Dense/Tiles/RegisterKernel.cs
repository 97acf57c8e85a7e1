using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace KoopmanDsl.Optimization.Dense.Tiles;

/// <summary>
/// Keeps three vectors of each of four rows of C in 16 registers, or of eight rows in 32. A smaller tile needs no padding:
/// missing rows repeat the last one, and vectors slide left to overlap their neighbours.
/// </summary>
/// <param name="narrower">Takes tiles that are narrower than one vector, so its own must be at least that wide.</param>
internal sealed unsafe class RegisterKernel<T, TLanes, TVector>(TileKernel<T>? narrower)
    : TileKernel<T>(TLanes.HasManyRegisters ? 8 : 4, 3 * TLanes.Count)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLanes : struct, ILanes<T, TVector>
    where TVector : struct
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Multiply(in Tile<T> tile)
    {
        if (tile.Columns < TLanes.Count)
        {
            MultiplyNarrow(tile);
            return;
        }

        Prefetch(tile);
        nint second = Math.Min(TLanes.Count, tile.Columns - TLanes.Count), third = tile.Columns - TLanes.Count;
        nint row1 = Offset(tile, 1), row2 = Offset(tile, 2), row3 = Offset(tile, 3);
        nint row4 = Offset(tile, 4), row5 = Offset(tile, 5), row6 = Offset(tile, 6), row7 = Offset(tile, 7);
        TVector c00 = default, c01 = default, c02 = default, c10 = default, c11 = default, c12 = default;
        TVector c20 = default, c21 = default, c22 = default, c30 = default, c31 = default, c32 = default;
        TVector c40 = default, c41 = default, c42 = default, c50 = default, c51 = default, c52 = default;
        TVector c60 = default, c61 = default, c62 = default, c70 = default, c71 = default, c72 = default;
        nint aStep = tile.ADepthStep * sizeof(T), bStep = tile.BDepthStep * sizeof(T);
        byte* a = (byte*)tile.A;
        T* b = tile.B;
        for (int remaining = tile.Depth; remaining > 0; remaining--, a += aStep, b = (T*)((byte*)b + bStep))
        {
            TVector b0 = TLanes.Load(b), b1 = TLanes.Load(b + second), b2 = TLanes.Load(b + third);
            Accumulate(*(T*)a, b0, b1, b2, ref c00, ref c01, ref c02);
            Accumulate(*(T*)(a + row1), b0, b1, b2, ref c10, ref c11, ref c12);
            Accumulate(*(T*)(a + row2), b0, b1, b2, ref c20, ref c21, ref c22);
            Accumulate(*(T*)(a + row3), b0, b1, b2, ref c30, ref c31, ref c32);
            if (TLanes.HasManyRegisters)
            {
                Accumulate(*(T*)(a + row4), b0, b1, b2, ref c40, ref c41, ref c42);
                Accumulate(*(T*)(a + row5), b0, b1, b2, ref c50, ref c51, ref c52);
                Accumulate(*(T*)(a + row6), b0, b1, b2, ref c60, ref c61, ref c62);
                Accumulate(*(T*)(a + row7), b0, b1, b2, ref c70, ref c71, ref c72);
            }
        }

        Store(tile, 0, second, third, c00, c01, c02);
        Store(tile, 1, second, third, c10, c11, c12);
        Store(tile, 2, second, third, c20, c21, c22);
        Store(tile, 3, second, third, c30, c31, c32);
        if (TLanes.HasManyRegisters)
        {
            Store(tile, 4, second, third, c40, c41, c42);
            Store(tile, 5, second, third, c50, c51, c52);
            Store(tile, 6, second, third, c60, c61, c62);
            Store(tile, 7, second, third, c70, c71, c72);
        }
    }

    /// <summary>In bytes, from the first row of A.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint Offset(in Tile<T> tile, int row) => Math.Min(row, tile.Rows - 1) * tile.ARowStep * sizeof(T);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(in Tile<T> tile)
    {
        if (Sse.IsSupported && tile.Depth >= 64)
        {
            T* c = tile.C;
            for (int row = 0; row < tile.Rows; row++, c += tile.CRowStep)
            {
                Sse.Prefetch0(c);
                Sse.Prefetch0(c + TLanes.Count);
                Sse.Prefetch0(c + 3 * TLanes.Count - 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(T a, TVector b0, TVector b1, TVector b2, ref TVector c0, ref TVector c1, ref TVector c2)
    {
        TVector lanes = TLanes.Broadcast(a);
        c0 = TLanes.MultiplyAdd(lanes, b0, c0);
        c1 = TLanes.MultiplyAdd(lanes, b1, c1);
        c2 = TLanes.MultiplyAdd(lanes, b2, c2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(in Tile<T> tile, int row, nint second, nint third, TVector sum0, TVector sum1, TVector sum2)
    {
        if (row >= tile.Rows)
        {
            return;
        }

        // All loads come before the first store, because the vectors may overlap.
        T* c = tile.C + row * tile.CRowStep;
        TVector c0 = default, c1 = default, c2 = default;
        if (tile.Adds)
        {
            c0 = TLanes.Load(c);
            c1 = TLanes.Load(c + second);
            c2 = TLanes.Load(c + third);
        }

        Accumulate(tile.Factor, sum0, sum1, sum2, ref c0, ref c1, ref c2);
        TLanes.Store(c0, c);
        TLanes.Store(c1, c + second);
        TLanes.Store(c2, c + third);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyNarrow(in Tile<T> tile)
    {
        Tile<T> part = tile;
        for (int row = 0; row < tile.Rows; row += narrower!.Rows)
        {
            part.A = tile.A + row * tile.ARowStep;
            part.C = tile.C + row * tile.CRowStep;
            part.Rows = Math.Min(narrower!.Rows, tile.Rows - row);
            narrower.Multiply(part);
        }
    }
}
