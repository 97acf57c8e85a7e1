using System.Numerics;
using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense.Tiles;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Solves in place with the upper triangle U of a matrix. An infinite pivot gives its unknown 0.</summary>
internal static class Triangular
{
    /// <summary>x = U⁻¹x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve<T>(MatrixView<T> u, VectorView<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int end = u.Rows; end > 0; end -= FourRows.Count)
        {
            int top = Math.Max(0, end - FourRows.Count), rest = u.Rows - end;
            FourRows.SubtractProduct(x.Slice(top, end - top), u.Slice(top, end, end - top, rest), x.Slice(end, rest));
            for (int i = end - 1; i >= top; i--)
            {
                T sum = x[i];
                for (int k = end - 1; k > i; k--)
                {
                    sum -= u[i, k] * x[k];
                }

                x[i] = sum * (T.One / u[i, i]);
            }
        }
    }

    /// <summary>x = U⁻ᵀx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveTransposed<T>(MatrixView<T> u, VectorView<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int top = 0; top < u.Rows; top += FourRows.Count)
        {
            int end = Math.Min(u.Rows, top + FourRows.Count), rest = u.Rows - end;
            for (int i = top; i < end; i++)
            {
                T sum = x[i];
                for (int k = top; k < i; k++)
                {
                    sum -= u[k, i] * x[k];
                }

                x[i] = sum * (T.One / u[i, i]);
            }

            if (rest > 0)
            {
                MatrixView<T> band = u.Slice(top, end, FourRows.Count, rest);
                FourRows.SubtractTransposedProduct(x.Slice(end, rest), band, x.Slice(top, FourRows.Count));
            }
        }
    }

    /// <summary>B = U⁻ᵀB.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveTransposed<T>(Processor processor, MatrixView<T> u, MatrixView<T> b)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int start = 0; start < u.Rows; start += PackedProduct.PanelOf<T>())
        {
            int size = Math.Min(PackedProduct.PanelOf<T>(), u.Rows - start), end = start + size, rest = u.Rows - end;
            MatrixView<T> solved = b.Slice(start, 0, size, b.Columns);
            SolveUnpacked(processor.KernelFor<T>(), u.Slice(start, start, size, size), solved);
            MatrixProduct.Multiply(
                processor,
                b.Slice(end, 0, rest, b.Columns),
                -T.One,
                u.Slice(start, end, size, rest),
                solved,
                ProductOptions.TransposeLeft | ProductOptions.Add);
        }
    }

    /// <summary>B = U⁻ᵀB on the calling thread, for operands that fit in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveUnpacked<T>(TileKernel<T> kernel, MatrixView<T> u, MatrixView<T> b)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int top = 0; top < u.Rows; top += kernel.Rows)
        {
            int rows = Math.Min(kernel.Rows, u.Rows - top);
            if (top > 0)
            {
                MatrixProduct.MultiplyUnpacked(
                    kernel,
                    b.Slice(top, 0, rows, b.Columns),
                    -T.One,
                    u.Slice(0, top, top, rows),
                    b.Slice(0, 0, top, b.Columns),
                    ProductOptions.TransposeLeft | ProductOptions.Add);
            }

            for (int i = top; i < top + rows; i++)
            {
                VectorView<T> row = b.Row(i);
                for (int k = top; k < i; k++)
                {
                    row.Add(-u[k, i], b.Row(k));
                }

                row.SetScaled(T.One / u[i, i], row);
            }
        }
    }
}
