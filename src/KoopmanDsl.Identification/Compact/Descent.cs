using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Identification.Compact.CompactThresholds;

namespace KoopmanDsl.Identification.Compact;

/// <summary>Finds the likeliest parameters near a guess, by Levenberg and Marquardt's method.</summary>
internal static class Descent
{
    /// <summary>Moves the noise, and the parameters of one path or of all.</summary>
    public static Estimate Refined(this Estimate start, int? path = null) =>
        start.WithBestLoad().Descended([.. start.Hypothesis.Parameters(path), .. Hypothesis.NoiseParameters]);

    public static Estimate Descended(this Estimate best, (int Path, int Index)[] parameters, int iterations = MostIterations)
    {
        double damping = FirstDamping;
        for (int iteration = 0; iteration < iterations && double.IsFinite(best.Deviance); iteration++)
        {
            (Matrix<double> normal, double[] gradient) = Linearised(best, parameters);
            Estimate? better = null;
            for (; better is null && damping < MostDamping; damping *= better is null ? DampingUp : DampingDown)
            {
                double[] step = Step(best, parameters, normal, gradient, damping);
                Estimate trial = best.For(best.Hypothesis.Moved(parameters, step, 1 / Math.Max(step.Max(Math.Abs), 1), best.Log));
                better = trial.Deviance < best.Deviance + (Converged / 10) ? trial : null;
            }

            bool isDone = better is null || better.Deviance > best.Deviance - Converged;
            best = better ?? best;
            if (isDone)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>The normal equations of the parameters, with the gains eliminated, in units of the residuals' variance.</summary>
    public static (Matrix<double> Normal, double[] Gradient) Linearised(Estimate at, (int Path, int Index)[] parameters)
    {
        (double[] Column, double Rise)[] derivatives = at.Derivatives(parameters);
        (int n, int gains) = (parameters.Length, at.Columns.Length);
        Matrix<double> all = Estimate.Gram([.. derivatives.Select(d => d.Column), .. at.Columns]) / at.Variance;
        Matrix<double> normal = all.SubMatrix(0, n, 0, n);
        if (gains > 0)
        {
            normal -= all.SubMatrix(n, gains, n, gains).Inverted().Congruent(all.SubMatrix(n, gains, 0, n));
        }

        return (normal, [.. derivatives.Select(d => (VectorOps.Dot(d.Column, at.Residuals) - d.Rise) / at.Variance)]);
    }

    /// <summary>The likelihood is flat where the load is slight, and may have two peaks, so the corner is scanned.</summary>
    private static Estimate WithBestLoad(this Estimate start)
    {
        Estimate best = start.Hypothesis.Corner > 0 ? start : start.For(start.Hypothesis.WithCorner(1, start.Log));
        for (double corner = 3 * Hypothesis.LowestCorner(start.Log); corner < 3; corner *= 3)
        {
            Estimate trial = start.For(start.Hypothesis.WithCorner(corner, start.Log));
            best = trial.Deviance < best.Deviance ? trial : best;
        }

        return best;
    }

    private static double[] Step(Estimate at, (int Path, int Index)[] parameters, Matrix<double> normal, double[] gradient, double damping)
    {
        Matrix<double> factor = normal.Clone();
        double[] step = [.. gradient];
        for (int i = 0; i < step.Length; i++)
        {
            bool isHeld = at.IsBlocked(parameters[i], double.IsFinite(step[i]) ? step[i] : 0);
            factor[i, i] += isHeld ? Rigid : (damping * (Math.Abs(factor[i, i]) + 1)) + LeastCurvature;
        }

        factor.FactorInPlace();
        factor.SolveFactored(step);
        return [.. step.Select(value => double.IsFinite(value) ? value : 0)];
    }
}
