namespace KoopmanDsl.Identification.Processes;

/// <summary>The thresholds of a curve's fit. Dampings are shares of the spline's typical curvature.</summary>
internal static class CurveThresholds
{
    /// <summary>A curve that has not settled by then gains too little to be kept.</summary>
    public const int Iterations = 25;

    /// <summary>A second difference of 1 in the coefficients costs so many rows, which straightens g where data are few.</summary>
    public const double Stiffness = 0.5;

    /// <summary>The first damping, the least that keeps a step definite, and that at which no step will help any more.</summary>
    public const double FirstDamping = 1e-4, LeastDamping = 1e-8, MostDamping = 1e4;

    /// <summary>This damping holds the spline still, so that a step fits the model's weights alone.</summary>
    public const double Held = 1e12;

    /// <summary>A step with less than this damping that leaves that share of the cost has found the optimum.</summary>
    public const double TrustedDamping = 1e-3, Converged = 0.9995;

    /// <summary>The ridge on the model's weights, which only keeps a factorisation clear of rounding.</summary>
    public const double WeightRidge = 1e-12;
}
