namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>
/// The HKM direction: ΔX = Σ ΔxᵢFᵢ + P, Fᵢ•(Y + ΔY) = cᵢ and ΔY = R − Y − sym X⁻¹ΔX·Y, where P is the primal residual.
/// The first equation holds to rounding however inaccurate Δx is, so primal feasibility is never lost.
/// </summary>
internal sealed class NewtonSystem(Constraints constraints, SchurFactor factor, BlockAlgebra algebra, Iterate point, Residuals residuals)
{
    private const int MaxRefinements = 25, MaxIdleRefinements = 5;

    /// <summary>The steps that a rough factor needs grow severalfold with each iteration, so a few of them foretell too many.</summary>
    private const int TiredRoughSteps = 4, MaxRoughSteps = 12;

    private readonly Direction _pending = new(algebra, constraints.Variables);
    private readonly VectorView _slackChange = algebra.NewMatrix(), _dualChange = algebra.NewMatrix();
    private readonly VectorView _error = algebra.Arena.Vector(constraints.Variables), _search = algebra.Arena.Vector(constraints.Variables);
    private readonly VectorView _image = algebra.Arena.Vector(constraints.Variables);

    /// <summary>About what a direction and its step lengths cost, in multiplications of a matrix product.</summary>
    public double Work => 1 + (8.0 * algebra.Layout.LargestOrder + 200) * algebra.Layout.Length
        + SchurRow.IndexedCost * (3.0 * constraints.Coefficients.Length + (double)constraints.Variables * constraints.Variables)
        + SchurRow.IndexedCost * (double)constraints.DenseRows.Count * constraints.Variables;

    /// <summary>Whether each digit of a direction costs steps, where otherwise the first step gives nearly all.</summary>
    public bool IsRough => factor.IsRough;

    /// <summary>The direction towards XY = 0, for which R = 0.</summary>
    public void Predict(Direction direction, double tolerance)
    {
        direction.Aim.Clear();
        direction.Variables.Clear();
        direction.Slack.Clear();
        direction.Dual.SetScaled(-1, point.Dual);
        if (!residuals.PrimalIsExact)
        {
            direction.Slack.CopyFrom(residuals.Primal);
            algebra.SymmetricProduct(_dualChange, point.SlackInverse, residuals.Primal, point.Dual);
            direction.Dual.Add(-1, _dualChange);
        }

        RemoveDualError(direction, tolerance);
    }

    /// <summary>
    /// The direction towards XY = μI, for which R = μX⁻¹ − sym X⁻¹ΔX·ΔY with the ΔX and ΔY of an earlier one.
    /// It is found as a change to that one, which also removes the error left in it.
    /// </summary>
    public void Correct(Direction direction, Direction earlier, double mu, double tolerance)
    {
        algebra.SymmetricProduct(_dualChange, point.SlackInverse, earlier.Slack, earlier.Dual);
        direction.Aim.SetScaled(mu, point.SlackInverse);
        direction.Aim.Add(-1, _dualChange);
        direction.Variables.CopyFrom(earlier.Variables);
        direction.Slack.CopyFrom(earlier.Slack);
        direction.Dual.SetSum(direction.Aim, -1, earlier.Aim);
        direction.Dual.Add(1, earlier.Dual);
        RemoveDualError(direction, tolerance);
    }

    private void RemoveDualError(Direction direction, double tolerance)
    {
        int? steps = Refine(direction, tolerance, factor.IsRough ? MaxRoughSteps : MaxRefinements);
        if (factor.IsRough && steps is null)
        {
            factor.Sharpen(CancellationToken.None);
            Refine(direction, tolerance, MaxRefinements);
        }
        else if (factor.IsRough && steps >= TiredRoughSteps)
        {
            factor.EndRoughFactors();
        }
    }

    /// <summary>
    /// Conjugate gradients on M Δx = error, preconditioned by the factor of M. One step is enough until M becomes ill-conditioned.
    /// Updating ΔY along with Δx makes the error that of the ΔY which is really used.
    /// </summary>
    /// <returns>The steps taken, or null if the error is still above the tolerance.</returns>
    private int? Refine(Direction direction, double tolerance, int maxSteps)
    {
        constraints.InnerProducts(_error, direction.Dual);
        _error.Add(1, residuals.Dual);
        _search.Clear();
        double previousEnergy = double.PositiveInfinity, leastError = double.PositiveInfinity;
        int step = 0;
        for (int idle = 0; step < maxSteps && idle < MaxIdleRefinements && leastError > tolerance; step++)
        {
            _image.CopyFrom(_error);
            factor.Solve(_image);
            double energy = _image.Dot(_error);
            _search.SetSum(_image, energy / previousEnergy, _search);
            constraints.Combine(_slackChange, _search);
            algebra.SymmetricProduct(_dualChange, point.SlackInverse, _slackChange, point.Dual);
            constraints.InnerProducts(_image, _dualChange);
            double length = energy / _search.Dot(_image);
            if (!(length > 0 && double.IsFinite(length)))
            {
                break;
            }

            // The error can leap before it falls, or for good once rounding takes over. So steps count only from a new low.
            _error.Add(-length, _image);
            bool isLowest = _error.Norm() < leastError;
            Direction from = idle == 0 ? direction : _pending, to = isLowest ? direction : _pending;
            to.Variables.SetSum(from.Variables, length, _search);
            to.Slack.SetSum(from.Slack, length, _slackChange);
            to.Dual.SetSum(from.Dual, -length, _dualChange);
            (leastError, idle) = isLowest ? (_error.Norm(), 0) : (leastError, idle + 1);
            previousEnergy = energy;
        }

        return Math.Min(leastError, _error.Norm()) <= tolerance ? step : null;
    }
}
