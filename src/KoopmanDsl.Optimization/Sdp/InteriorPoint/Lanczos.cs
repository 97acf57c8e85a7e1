using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;
using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Estimates the smallest eigenvalue of U⁻ᵀAU⁻¹ from above, without forming that matrix.</summary>
internal sealed class Lanczos(int largestOrder, Arena arena)
{
    private const int MaxSteps = 40, StepsPerCheck = 4;

    private readonly MatrixView _basis = arena.Matrix(MaxSteps + 1, largestOrder);
    private readonly VectorView _scratch = arena.Vector(largestOrder);
    private readonly VectorView _diagonal = arena.Vector(MaxSteps), _offDiagonal = arena.Vector(MaxSteps + 1);

    /// <summary>The smallest eigenvalue, or the negative <paramref name="ceiling"/> if that is smaller.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SmallestEigenvalue(MatrixView a, MatrixView u, double ceiling)
    {
        MatrixView vectors = _basis.Slice(0, 0, _basis.Rows, a.Rows);
        FillStart(vectors.Row(0));
        double previous = double.PositiveInfinity;
        for (int steps = 1; ; steps++)
        {
            VectorView current = vectors.Row(steps - 1), next = vectors.Row(steps);
            Apply(next, a, u, current);
            _diagonal[steps - 1] = next.Dot(current);
            for (int k = steps - 1; k >= 0; k--)
            {
                next.Add(-next.Dot(vectors.Row(k)), vectors.Row(k));
            }

            _offDiagonal[steps] = next.Norm();
            bool exhausted = steps == Math.Min(MaxSteps, a.Rows) || !(_offDiagonal[steps] > -Breakdown * ceiling);
            if (exhausted || (steps % StepsPerCheck == 0 && a.Rows > 2 * StepsPerCheck))
            {
                double estimate = Bisect(steps, -EigenvalueTolerance * ceiling / 4);
                double enough = Math.Max(-EigenvalueTolerance * Math.Min(estimate, ceiling), EigenvalueSlack * (estimate - ceiling));
                if (exhausted || previous - estimate <= enough)
                {
                    return estimate < ceiling ? estimate : ceiling;
                }

                previous = estimate;
            }

            next.SetScaled(1 / _offDiagonal[steps], next);
        }
    }

    /// <summary>A fixed unit vector with no symmetry that a problem could share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FillStart(VectorView start)
    {
        uint state = 1;
        for (int i = 0; i < start.Length; i++)
        {
            state = state * 1664525 + 1013904223;
            start[i] = (int)state;
        }

        start.SetScaled(1 / start.Norm(), start);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Apply(VectorView result, MatrixView a, MatrixView u, VectorView vector)
    {
        VectorView solved = _scratch.Slice(0, a.Rows);
        solved.SetScaled(-1, vector);
        Triangular.Solve(u, solved);
        result.Clear();
        for (int top = 0; top < a.Rows; top += FourRows.Count)
        {
            int rows = Math.Min(FourRows.Count, a.Rows - top);
            FourRows.SubtractProduct(result.Slice(top, rows), a.Slice(top, 0, rows, a.Columns), solved);
        }

        Triangular.SolveTransposed(u, result);
    }

    /// <summary>The tridiagonal matrix's smallest eigenvalue, between Gershgorin's bound and its smallest diagonal entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Bisect(int order, double resolution)
    {
        double low = double.PositiveInfinity, high = low;
        for (int i = 0; i < order; i++)
        {
            low = Math.Min(low, _diagonal[i] - _offDiagonal[i] - _offDiagonal[i + 1]);
            high = Math.Min(high, _diagonal[i]);
        }

        while (high - low > Math.Max(resolution, EigenvalueTolerance / 4 * Math.Abs(high)) && double.IsFinite(high - low))
        {
            double shift = (low + high) / 2, pivot = 1;
            for (int i = 0; i < order && pivot > 0; i++)
            {
                pivot = _diagonal[i] - shift - _offDiagonal[i] * _offDiagonal[i] / pivot;
            }

            (low, high) = pivot > 0 ? (shift, high) : (low, shift);
        }

        return low;
    }
}
