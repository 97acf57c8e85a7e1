using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;
using KoopmanDsl.Verification.Lifted;
using MathNet.Numerics.LinearAlgebra;
using static KoopmanDsl.Design.Lifted.LiftedThresholds;
using static KoopmanDsl.Symbolics.Sos.AffineMatrix;

namespace KoopmanDsl.Design.Lifted;

/// <summary>Brackets c*, the largest c at which ΨᵀP⁻¹Ψ ≤ c keeps every signal in its range.</summary>
/// <remarks>
/// The lower bound treats the entries of Ψ as independent. That is exact at degree 1 and α = 1, and sound for any dictionary.
/// </remarks>
internal static class RegionSearch
{
    private const int Rays = 2000, StepsOnRay = 100;

    /// <summary>The largest region for which witnesses were found, or null.</summary>
    /// <param name="spec">The design.</param>
    /// <param name="factor">The Cholesky factor of P.</param>
    /// <param name="numerators">The law's numerators.</param>
    /// <param name="denominator">Its denominator.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static ProvenRegion? Prove(
        DesignSpec spec, Matrix<double> factor, Polynomial[] numerators, Polynomial denominator, CancellationToken cancellation)
    {
        // ξᵢ² ≤ c·Pᵢᵢ and ‖Ψ‖² ≤ c·λ_max(P) settle the ranges and the radius. The inputs take bisection.
        double high = (1 - Slack) * spec.Lifting.WindowSignals()
            .Select((signal, entry) => Math.Pow(signal.Room() / factor.Row(entry).L2Norm(), 2))
            .Append(Math.Pow((spec.Radius ?? double.PositiveInfinity) / factor.L2Norm(), 2))
            .Min();
        ProvenRegion? Try(double size) => TryInputs(spec, size, factor * Math.Sqrt(size), numerators, denominator, cancellation);
        ProvenRegion? best = Try(high);
        for (double low = best is null ? high * SmallestRegion : high; high > low * Bracket;)
        {
            double middle = Math.Sqrt(low * high);
            (best, low, high) = Try(middle) is { } region ? (region, middle, high) : (best, low, middle);
        }

        return best;
    }

    /// <summary>
    /// The lowest level found at a window that breaks a bound or lies on the edge of the ranges. c* is at most this times the proven size.
    /// </summary>
    public static double SampledLevel(DesignSpec spec, ControlLaw law)
    {
        Signal[] signals = spec.Lifting.WindowSignals();
        var observables = new Observables(spec.Lifting);
        var random = new SeededRandom(1);
        double[] psi = new double[observables.Size];
        double lowest = double.PositiveInfinity;
        for (int ray = 0; ray < Rays; ray++)
        {
            double[] edge = [.. signals.Select(signal => random.Uniform(signal.Min, signal.Max) - signal.Nominal)];
            double stretch = signals.Zip(edge, (signal, value) => ((value > 0 ? signal.Max : signal.Min) - signal.Nominal) / value).Min();
            for (int step = 1; step <= StepsOnRay; step++)
            {
                double reach = stretch * Math.Pow((double)step / StepsOnRay, 2);
                observables.Lift([.. edge.Select(value => value * reach)], psi);
                double level = law.LevelAt(psi);
                if (!(level < lowest))
                {
                    break;
                }

                if (step == StepsOnRay || Math.Sqrt(VectorOps.SquaredNorm(psi)) > spec.Radius
                    || spec.Lifting.Inputs.Zip(law.Evaluate(psi)).Any(input => input.First.ClampDeviation(input.Second) != input.Second))
                {
                    lowest = level;
                }
            }
        }

        return lowest;
    }

    /// <summary>With Ψ = Fv, asks that u_d − numerator/bound be positive on vᵀv ≤ 1, for both bounds of each input.</summary>
    private static ProvenRegion? TryInputs(
        DesignSpec spec, double size, Matrix<double> shape, Polynomial[] numerators, Polynomial denominator, CancellationToken cancellation)
    {
        Polynomial[] lifted = shape.ToPolynomials().TimesVariables();
        Polynomial[] slacks =
        [
            .. from input in spec.Lifting.Inputs.Zip(numerators)
               from end in new[] { input.First.Max, input.First.Min }
               select (denominator - (1 / (end - input.First.Nominal) * input.Second)).Substitute(lifted),
        ];
        var builder = new ProgramBuilder("region", shape.RowCount);
        AffineMatrix least = builder.Unknown("least");
        foreach ((int index, Polynomial slack) in slacks.Index())
        {
            builder.RequireSos($"bound {index}", Scalar(slack) - least, [spec.Alpha], Scalar(1) - builder.SquaredNorm);
        }

        // A loose gap leaves the solver's point well inside the cone, which is what the check needs.
        double margin = RegionMargin * Math.Max(1, slacks.Max(slack => slack.Terms.Max(term => Math.Abs(term.Coefficient))));
        var solution = SosSolution.Solve(
            builder.Maximize(least), new(), new InteriorPointSolver(), new() { GapTolerance = SolverGap }, margin, cancellation);
        return solution is { IsOptimal: true, Objective: > 0 }
            ? new(size, shape.ToRowArrays(), [.. slacks.Select((_, index) => solution.Witness($"bound {index}"))])
            : null;
    }
}
