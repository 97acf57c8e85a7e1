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
    public static bool Factor(Processor processor, MatrixView a, VectorView floors = default) =>
        a.Rows <= PackedProduct.PanelDepth ? FactorUnpacked(processor.Kernel, a, floors) : PanelCholesky.Factor(processor, a, floors);

    /// <summary>x = A⁻¹x.</summary>
    public static void Solve(MatrixView u, VectorView x)
    {
        Triangular.SolveTransposed(u, x);
        Triangular.Solve(u, x);
    }

    /// <summary>Writes both triangles of A⁻¹ = WᵀW, and W = U⁻ᵀ into <paramref name="scratch"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Invert(Processor processor, MatrixView u, MatrixView inverse, MatrixView scratch)
    {
        const int Strip = 48;
        int order = u.Rows;
        for (int i = 0; i < order; i++)
        {
            scratch.Row(i).Clear();
            scratch[i, i] = 1;
        }

        // W is lower triangular, so each strip of its columns starts at the diagonal.
        for (int start = 0; start < order; start += Strip)
        {
            int height = order - start, width = Math.Min(Strip, height);
            MatrixView strip = scratch.Slice(start, start, height, width);
            Triangular.SolveTransposed(processor, u.Trailing(start), strip);
            MatrixView columns = inverse.Slice(0, start, start + width, width), left = scratch.Slice(start, 0, height, start + width);
            MatrixProduct.Multiply(processor, columns, 1, left, strip, ProductOptions.TransposeLeft);
        }

        inverse.MirrorUpper();
    }

    /// <summary><see cref="Factor"/> on the calling thread, for a matrix that fits in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool FactorUnpacked(TileKernel kernel, MatrixView a, VectorView floors)
    {
        bool definite = true;
        for (int top = 0; top < a.Rows; top += kernel.Rows)
        {
            int rows = Math.Min(kernel.Rows, a.Rows - top), columns = a.Rows - top;
            if (top > 0)
            {
                MatrixView above = a.Slice(0, top, top, columns);
                MatrixProduct.MultiplyUnpacked(
                    kernel, a.Slice(top, top, rows, columns), -1, above, above, ProductOptions.TransposeLeft | ProductOptions.Add);
            }

            for (int i = top; i < top + rows; i++)
            {
                VectorView row = a.Row(i, i);
                for (int k = top; k < i; k++)
                {
                    row.Add(-a[k, i], a.Row(k, i));
                }

                bool accepted = row[0] > (floors.Length == 0 ? 0 : floors[i]);
                double pivot = accepted ? Math.Sqrt(row[0]) : double.PositiveInfinity;
                row.SetScaled(1 / pivot, row);
                row[0] = pivot;
                definite &= accepted;
            }
        }

        return definite;
    }
}
