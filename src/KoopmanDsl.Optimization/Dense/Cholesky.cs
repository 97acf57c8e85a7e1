using System.Numerics;
using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense.Tiles;

namespace KoopmanDsl.Optimization.Dense;

/// <summary>A = UᵀU, in place in the upper triangle. The lower triangle is scratch space.</summary>
internal static class Cholesky
{
    /// <summary>
    /// Factors A and tells whether every pivot exceeded its floor. A pivot that does not becomes infinite and the rest of its row 0,
    /// which factors A without that row and column.
    /// </summary>
    /// <param name="processor">Does the work.</param>
    /// <param name="a">A, then U.</param>
    /// <param name="floors">The floor of each squared pivot. Empty means 0, which tests for positive definiteness.</param>
    public static bool Factor<T>(Processor processor, MatrixView<T> a, VectorView<T> floors = default)
        where T : unmanaged, IFloatingPointIeee754<T> => a.Rows <= PackedProduct.PanelOf<T>()
            ? FactorUnpacked(processor.KernelFor<T>(), a, floors)
            : PanelCholesky<T>.Factor(processor, a, floors);

    /// <summary>x = A⁻¹x.</summary>
    public static void Solve<T>(MatrixView<T> u, VectorView<T> x)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Triangular.SolveTransposed(u, x);
        Triangular.Solve(u, x);
    }

    /// <summary>Writes both triangles of A⁻¹ = WᵀW, and W = U⁻ᵀ into <paramref name="scratch"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert<T>(Processor processor, MatrixView<T> u, MatrixView<T> inverse, MatrixView<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Strip = 48;
        int order = u.Rows;
        for (int i = 0; i < order; i++)
        {
            scratch.Row(i).Clear();
            scratch[i, i] = T.One;
        }

        // W is lower triangular, so each strip of its columns starts at the diagonal.
        for (int start = 0; start < order; start += Strip)
        {
            int height = order - start, width = Math.Min(Strip, height);
            MatrixView<T> strip = scratch.Slice(start, start, height, width);
            Triangular.SolveTransposed(processor, u.Trailing(start), strip);
            MatrixView<T> columns = inverse.Slice(0, start, start + width, width), left = scratch.Slice(start, 0, height, start + width);
            MatrixProduct.Multiply(processor, columns, T.One, left, strip, ProductOptions.TransposeLeft);
        }

        inverse.MirrorUpper();
    }

    /// <summary><see cref="Factor"/> on the calling thread, for a matrix that fits in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool FactorUnpacked<T>(TileKernel<T> kernel, MatrixView<T> a, VectorView<T> floors)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool definite = true;
        for (int top = 0; top < a.Rows; top += kernel.Rows)
        {
            int rows = Math.Min(kernel.Rows, a.Rows - top), columns = a.Rows - top;
            if (top > 0)
            {
                MatrixView<T> above = a.Slice(0, top, top, columns);
                MatrixProduct.MultiplyUnpacked(
                    kernel, a.Slice(top, top, rows, columns), -T.One, above, above, ProductOptions.TransposeLeft | ProductOptions.Add);
            }

            for (int i = top; i < top + rows; i++)
            {
                VectorView<T> row = a.Row(i, i);
                for (int k = top; k < i; k++)
                {
                    row.Add(-a[k, i], a.Row(k, i));
                }

                bool accepted = row[0] > (floors.Length == 0 ? T.Zero : floors[i]);
                T pivot = accepted ? T.Sqrt(row[0]) : T.PositiveInfinity;
                row.SetScaled(T.One / pivot, row);
                row[0] = pivot;
                definite &= accepted;
            }
        }

        return definite;
    }
}
