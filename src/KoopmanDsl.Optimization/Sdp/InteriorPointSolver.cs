using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.InteriorPoint;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp;

/// <summary>An infeasible-start primal-dual interior-point method. It keeps no state, so several threads may share one.</summary>
internal sealed class InteriorPointSolver(Processor processor) : ISdpSolver
{
    public InteriorPointSolver()
        : this(Processor.Default)
    {
    }

    /// <exception cref="SdpTooLargeException">The problem would not fit in memory.</exception>
    public SdpSolution Solve(SdpProblem problem, SdpSettings settings, CancellationToken cancellation = default)
    {
        SdpSolution first = FollowPath(problem, settings, cancellation);

        // A solution far away, or a thin feasible set, leaves X so ill-conditioned that the steps run out of digits.
        using var arena = new Arena();
        if (first.Status != SdpStatus.Stalled || ChangeOfBasis.At(first.X, problem, arena) is not { } basis)
        {
            return first;
        }

        // The change rounds the data, so the answer is never called more than nearly optimal.
        SdpSettings rest = settings with { MaxIterations = settings.MaxIterations - first.Iterations };
        SdpSolution second = FollowPath(basis.Apply(), rest, cancellation);
        SdpSolution best = second.Status is SdpStatus.Optimal or SdpStatus.NearOptimal && basis.IsFeasible(second.X)
            ? second with { Status = SdpStatus.NearOptimal, Y = [.. second.Y.Select(basis.OriginalDual)] }
            : first;
        return best with { Iterations = first.Iterations + second.Iterations };
    }

    private SdpSolution FollowPath(SdpProblem problem, SdpSettings settings, CancellationToken cancellation)
    {
        SdpMemory.EnsureFits(problem.Cost.Length, problem.BlockSizes, problem.Entries.Count);
        using var arena = new Arena();
        var scaled = new ScaledProblem(problem, arena);
        var algebra = new BlockAlgebra(scaled.Layout, processor, arena);
        var constraints = new Constraints(scaled, arena);
        var point = new Iterate(algebra, scaled.Variables);
        var schur = new SchurComplement(constraints, algebra, point);
        var factor = new SchurFactor(schur, algebra);
        var residuals = new Residuals(scaled, constraints, algebra);
        var newton = new NewtonSystem(constraints, factor, algebra, point, residuals);
        var directions = new PredictorCorrector(newton, algebra, point, residuals, schur.Work);
        var termination = new Termination(scaled, settings, algebra);

        point.Start();
        factor.FactorAtStart();
        if (new Dependencies(scaled, constraints, factor, algebra).Remove(settings.FeasibilityTolerance, cancellation) is { } unbounded)
        {
            return unbounded;
        }

        for (int iteration = 0; ; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            residuals.Update(point);
            if (termination.Check(point, residuals, iteration) is { } solution)
            {
                return solution;
            }

            if (iteration > 0)
            {
                factor.Factor(cancellation);
            }

            point.Advance(directions.Choose(settings.FeasibilityTolerance));
        }
    }
}
