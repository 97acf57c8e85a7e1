using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense.Tiles;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>Solves in place with an upper triangular U, whose lower triangle is never read. An infinite pivot gives its unknown 0.</summary>
internal static class Triangular
{
    /// <summary>x = U⁻¹x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(MatrixView u, VectorView x)
    {
        for (int i = u.Rows - 1; i >= 0; i--)
        {
            x[i] = (x[i] - u.Row(i, i + 1).Dot(x.Slice(i + 1, u.Rows - i - 1))) / u[i, i];
        }
    }

    /// <summary>x = U⁻ᵀx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveTransposed(MatrixView u, VectorView x)
    {
        for (int i = 0; i < u.Rows; i++)
        {
            x[i] /= u[i, i];
            x.Slice(i + 1, u.Rows - i - 1).Add(-x[i], u.Row(i, i + 1));
        }
    }

    /// <summary>B = U⁻ᵀB.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveTransposed(Processor processor, MatrixView u, MatrixView b)
    {
        for (int start = 0; start < u.Rows; start += PackedProduct.PanelDepth)
        {
            int size = Math.Min(PackedProduct.PanelDepth, u.Rows - start), end = start + size, rest = u.Rows - end;
            MatrixView solved = b.Slice(start, 0, size, b.Columns);
            SolveUnpacked(processor.Kernel, u.Slice(start, start, size, size), solved);
            MatrixProduct.Multiply(
                processor,
                b.Slice(end, 0, rest, b.Columns),
                -1,
                u.Slice(start, end, size, rest),
                solved,
                ProductOptions.TransposeLeft | ProductOptions.Add);
        }
    }

    /// <summary>B = U⁻ᵀB on the calling thread, for operands that fit in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveUnpacked(TileKernel kernel, MatrixView u, MatrixView b)
    {
        for (int top = 0; top < u.Rows; top += kernel.Rows)
        {
            int rows = Math.Min(kernel.Rows, u.Rows - top);
            if (top > 0)
            {
                MatrixProduct.MultiplyUnpacked(
                    kernel,
                    b.Slice(top, 0, rows, b.Columns),
                    -1,
                    u.Slice(0, top, top, rows),
                    b.Slice(0, 0, top, b.Columns),
                    ProductOptions.TransposeLeft | ProductOptions.Add);
            }

            for (int i = top; i < top + rows; i++)
            {
                VectorView row = b.Row(i);
                for (int k = top; k < i; k++)
                {
                    row.Add(-u[k, i], b.Row(k));
                }

                row.SetScaled(1 / u[i, i], row);
            }
        }
    }
}
