using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>The convex function gᵀd + ½dᵀHd + μ·Σ max(0, vᵢ + aᵢᵀd)²: a quadratic program with soft limits.</summary>
/// <param name="Gradient">g.</param>
/// <param name="Hessian">H, positive definite.</param>
/// <param name="Rows">Each aᵢ.</param>
/// <param name="Offsets">Each vᵢ.</param>
/// <param name="Penalty">μ.</param>
internal sealed record PenalisedQuadratic(double[] Gradient, Matrix<double> Hessian, double[][] Rows, double[] Offsets, double Penalty)
{
    private const int MostSteps = 20, Halvings = 24;

    public double At(double[] d)
    {
        double value = VectorOps.Dot(Gradient, d);
        for (int j = 0; j < d.Length; j++)
        {
            value += d[j] * VectorOps.Dot(d, Hessian.ColumnSpan(j)) / 2;
        }

        return value + (Penalty * Excess(d).Sum(excess => excess > 0 ? excess * excess : 0));
    }

    /// <summary>Newton's method, which is exact as soon as a step leaves the same limits broken.</summary>
    public double[] Minimise()
    {
        double[] d = new double[Gradient.Length];
        for (int step = 0; step < MostSteps; step++)
        {
            int[] broken = Broken(d);
            if (Minimum(broken) is not { } aim)
            {
                break;
            }

            if (Broken(aim).SequenceEqual(broken))
            {
                return aim;
            }

            VectorOps.AddScaled(-1, d, aim);
            VectorOps.AddScaled(Length(d, aim), aim, d);
        }

        return d;
    }

    /// <summary>Where the function is least along a step. Its slope there rises, so it is bisected, and the far end is taken.</summary>
    private double Length(double[] d, double[] step)
    {
        double[] curved = [.. step.Select((_, j) => VectorOps.Dot(step, Hessian.ColumnSpan(j)))];
        (double slope, double curvature) = (VectorOps.Dot(Gradient, step) + VectorOps.Dot(curved, d), VectorOps.Dot(curved, step));
        (double[] excess, double[] rise, double near, double far) = ([.. Excess(d)], Rows.Times(step), 0, 1);
        for (int halving = 0; halving < Halvings; halving++)
        {
            double length = (near + far) / 2, pull = 0;
            for (int i = 0; i < rise.Length; i++)
            {
                pull += rise[i] * Math.Max(excess[i] + (length * rise[i]), 0);
            }

            (near, far) = slope + (length * curvature) + (2 * Penalty * pull) < 0 ? (length, far) : (near, length);
        }

        return far;
    }

    private IEnumerable<double> Excess(double[] d) => Rows.Select((row, i) => Offsets[i] + VectorOps.Dot(row, d));

    private int[] Broken(double[] d) => [.. Excess(d).Index().Where(excess => excess.Item > 0).Select(excess => excess.Index)];

    /// <summary>Where just these limits count. Null if rounding has made the system indefinite.</summary>
    private double[]? Minimum(int[] broken)
    {
        double[] d = [.. Gradient.Select(slope => -slope)];
        Array.ForEach(broken, i => VectorOps.AddScaled(-2 * Penalty * Offsets[i], Rows[i], d));
        Matrix<double> system =
            Hessian + Linear.Gram(d.Length, broken.Length, (i, row) => VectorOps.Multiply(Math.Sqrt(2 * Penalty), Rows[broken[i]], row));
        if (!system.FactorInPlace())
        {
            return null;
        }

        system.SolveFactored(d);
        return d;
    }
}
