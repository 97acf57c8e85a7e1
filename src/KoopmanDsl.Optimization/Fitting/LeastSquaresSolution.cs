using KoopmanDsl.Optimization.Matrices;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>The answer to a least-squares problem.</summary>
/// <param name="Coefficients">A row for each target, and a column for each regressor.</param>
/// <param name="Rank">The rank of the regressors, decided with each scaled to unit length. A ridge does not raise it.</param>
/// <param name="SigmaMin">The smallest singular value of the unscaled regressors, and 0 when their rank is short.</param>
/// <param name="ResidualNorms">For each target, the root of the sum of its squared residuals.</param>
internal sealed record LeastSquaresSolution(Matrix<double> Coefficients, int Rank, double SigmaMin, double[] ResidualNorms)
{
    /// <summary>‖R‖_F over all targets.</summary>
    public double ResidualNorm => VectorOps.Norm(ResidualNorms);
}
