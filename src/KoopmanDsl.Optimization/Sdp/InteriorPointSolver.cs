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
        SdpMemory.EnsureFits(problem.Cost.Length, problem.BlockSizes, problem.Entries.Count);
        using var arena = new Arena();
        var scaled = new ScaledProblem(problem, arena);
        var algebra = new BlockAlgebra(scaled.Layout, processor, arena);
        var constraints = new Constraints(scaled, arena);
        var schur = new SchurComplement(constraints, algebra);
        var point = new Iterate(algebra, scaled.Variables);
        var residuals = new Residuals(scaled, constraints, algebra);
        var steps = new PredictorCorrector(new NewtonSystem(constraints, schur, algebra, point, residuals), algebra, point, residuals);
        var termination = new Termination(scaled, settings, algebra);

        point.Start(100, 100);
        schur.Factor(point.SlackInverse, point.Dual, Dependencies.PivotFloor, 0);
        if (Dependencies.Remove(scaled, constraints, schur, algebra, 100 / 100, settings.FeasibilityTolerance) is { } ray)
        {
            return new SdpSolution(SdpStatus.DualInfeasible, scaled.OriginalVariables(ray), scaled.Cost.Dot(ray) * scaled.ObjectiveUnit, 0, 0);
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
                schur.Factor(point.SlackInverse, point.Dual, 1e-16, 1e-15);
            }

            var d = steps.Choose(settings.FeasibilityTolerance);
            point.Advance(d);
        }
    }
}
