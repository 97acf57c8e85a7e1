using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector256;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>Eliminates four columns of a block of rows against a triangle, and applies the four reflections to the later columns.</summary>
/// <remarks>
/// Reflection k is I − τvvᵀ with v = [eₖ; s·xₖ], where xₖ is what the earlier reflections left of column k. It stays in the
/// panel unscaled. Vectors run along the rows, so no sum crosses a vector.
/// </remarks>
internal static unsafe class HouseholderPanel
{
    // A sum of squares below this is the rounding of rounding, and would soon be subnormal.
    private const double Negligible = 1e-280;

    /// <summary>
    /// Takes four rows of the triangle (four vectors to a panel), and the panels of the block, both from the diagonal on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Eliminate(Quad* band, Quad* panel, int rows, int panels, int stride)
    {
        Reflection* reflections = stackalloc Reflection[4];
        for (int k = 0; k < 4; k++)
        {
            reflections[k] = Reflect(band + k, panel, rows, k);
        }

        Quad* weights = stackalloc Quad[8];
        for (int next = 1; next < panels; next += 2)
        {
            // Panels go in pairs. An odd one out is paired with itself, which stores the same values twice.
            bool paired = next + 1 < panels;
            Quad* left = panel + (next * stride), right = paired ? left + stride : left;
            Project(panel, left, right, rows, weights);
            Weigh(reflections, band + (4 * next), weights);
            Quad* rightWeights = paired ? weights + 4 : weights;
            if (paired)
            {
                Weigh(reflections, band + (4 * next) + 4, rightWeights);
            }

            Update(panel, left, right, rows, weights, rightWeights);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Reflection Reflect(Quad* triangleRow, Quad* panel, int rows, int k)
    {
        double* column = (double*)panel + k;
        Quad sum0 = default, sum1 = default, sum2 = default, sum3 = default;
        nint i = 0;
        for (; i + 4 <= rows; i += 4)
        {
            sum0 = MultiplyAddEstimate(Create(column[4 * i]), panel[i], sum0);
            sum1 = MultiplyAddEstimate(Create(column[(4 * i) + 4]), panel[i + 1], sum1);
            sum2 = MultiplyAddEstimate(Create(column[(4 * i) + 8]), panel[i + 2], sum2);
            sum3 = MultiplyAddEstimate(Create(column[(4 * i) + 12]), panel[i + 3], sum3);
        }

        for (; i < rows; i++)
        {
            sum0 = MultiplyAddEstimate(Create(column[4 * i]), panel[i], sum0);
        }

        Quad products = sum0 + sum1 + (sum2 + sum3);
        if (products[k] < Negligible)
        {
            return default;
        }

        double alpha = ((double*)triangleRow)[k], beta = -Math.CopySign(Math.Sqrt((alpha * alpha) + products[k]), alpha);
        double tau = (beta - alpha) / beta, scale = 1 / (alpha - beta);
        Quad step = (tau * (*triangleRow + (scale * products))) & GreaterThan(Quad.Indices, Create((double)k));
        *triangleRow -= step;
        ((double*)triangleRow)[k] = beta;
        step *= -scale;
        for (i = 0; k < 3 && i < rows; i++)
        {
            panel[i] = MultiplyAddEstimate(Create(column[4 * i]), step, panel[i]);
        }

        return new() { Tau = tau, Scale = scale, Products = products };
    }

    // The inner products of the panel's four columns with those of two later panels.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Project(Quad* panel, Quad* left, Quad* right, int rows, Quad* products)
    {
        Quad l0 = default, l1 = default, l2 = default, l3 = default, r0 = default, r1 = default, r2 = default, r3 = default;
        for (double* x = (double*)panel, end = x + (4 * rows); x < end; x += 4)
        {
            Quad l = *left++, r = *right++, x0 = Create(x[0]), x1 = Create(x[1]), x2 = Create(x[2]), x3 = Create(x[3]);
            l0 = MultiplyAddEstimate(x0, l, l0);
            r0 = MultiplyAddEstimate(x0, r, r0);
            l1 = MultiplyAddEstimate(x1, l, l1);
            r1 = MultiplyAddEstimate(x1, r, r1);
            l2 = MultiplyAddEstimate(x2, l, l2);
            r2 = MultiplyAddEstimate(x2, r, r2);
            l3 = MultiplyAddEstimate(x3, l, l3);
            r3 = MultiplyAddEstimate(x3, r, r3);
        }

        (products[0], products[1], products[2], products[3]) = (l0, l1, l2, l3);
        (products[4], products[5], products[6], products[7]) = (r0, r1, r2, r3);
    }

    // Reflects the triangle's rows, and turns each inner product into the multiple of xₖ that the block gains.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Weigh(Reflection* reflections, Quad* triangle, Quad* weights)
    {
        for (int k = 0; k < 4; k++)
        {
            Quad product = weights[k];
            for (int earlier = 0; earlier < k; earlier++)
            {
                product = MultiplyAddEstimate(Create(((double*)&reflections[k].Products)[earlier]), weights[earlier], product);
            }

            Quad step = reflections[k].Tau * (triangle[k] + (reflections[k].Scale * product));
            triangle[k] -= step;
            weights[k] = -reflections[k].Scale * step;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Update(Quad* panel, Quad* left, Quad* right, int rows, Quad* leftWeights, Quad* rightWeights)
    {
        Quad l0 = leftWeights[0], l1 = leftWeights[1], l2 = leftWeights[2], l3 = leftWeights[3];
        Quad r0 = rightWeights[0], r1 = rightWeights[1], r2 = rightWeights[2], r3 = rightWeights[3];
        for (double* x = (double*)panel, end = x + (4 * rows); x < end; x += 4)
        {
            Quad x0 = Create(x[0]), x1 = Create(x[1]), x2 = Create(x[2]), x3 = Create(x[3]);
            Quad l = MultiplyAddEstimate(x1, l1, MultiplyAddEstimate(x0, l0, *left));
            Quad r = MultiplyAddEstimate(x1, r1, MultiplyAddEstimate(x0, r0, *right));
            *left++ = MultiplyAddEstimate(x3, l3, MultiplyAddEstimate(x2, l2, l));
            *right++ = MultiplyAddEstimate(x3, r3, MultiplyAddEstimate(x2, r2, r));
        }
    }

    private struct Reflection
    {
        /// <summary>xₖᵀxⱼ, which is final for j up to k.</summary>
        public Quad Products;
        public double Tau;
        public double Scale;
    }
}
