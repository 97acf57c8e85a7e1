namespace KoopmanDsl.Optimization.Matrices;

/// <summary>The thresholds of small decompositions and of least squares.</summary>
internal static class AlgebraThresholds
{
    public const double RoundedSum = 1e-14; // Of the largest term: what rounding alone leaves of a sum of squares, or of a Lanczos vector.
    public const double LeastShare = 1e-6; // A scaled regressor with less weight in a dependence takes no part in it.
    public const double SoleEigenvalue = 0.999; // Of the trace: the other eigenvalues no longer show in a high root.
    public const double HighestPower = 1e7; // Its root hides any transient of a matrix's powers to about six digits.
}
