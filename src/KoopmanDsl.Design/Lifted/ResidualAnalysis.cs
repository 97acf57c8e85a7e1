using KoopmanDsl.Design.Lifted;
using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Design.Lifted.LiftedThresholds;

namespace KoopmanDsl.Design;

/// <summary>The paper's error bounds for a least-squares surrogate, and the test of the assumption under them.</summary>
/// <remarks>
/// The assumption is ‖r_Ψ‖ ≤ c_Ψ,ξ‖Ψ‖ + c_Ψ,u‖u‖. Under it, learning from finite data adds ‖r_Δ‖² ≤ c_Δ,ξ²‖Ψ‖² + c_Δ,u²‖u‖².
/// Noise counts only where it is declared: to estimate it from the residual would make the test one that cannot fail.
/// </remarks>
public sealed class ResidualAnalysis
{
    private ResidualAnalysis(DesignSpec spec, DataSet data, CancellationToken cancellation)
    {
        // The bounds are about the plain least-squares solution, whatever the predictor does.
        LiftingSpec lifting = spec.Lifting with { Ridge = 0, Terms = 0, Horizon = 1 };
        Surrogate = Surrogate.Fit(lifting, data, cancellation);
        var observables = new Observables(lifting);
        double[] psi = new double[observables.Size];
        double liftedSquares = 0, inputSquares = 0, allowedSquares = 0;
        void Add(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
        {
            observables.Lift(window, psi);
            (double lifted, double applied) = (VectorOps.SquaredNorm(psi), VectorOps.SquaredNorm(input));
            liftedSquares += lifted;
            inputSquares += applied;
            allowedSquares += Math.Pow((spec.StateBound * Math.Sqrt(lifted)) + (spec.InputBound * Math.Sqrt(applied)), 2);
        }

        DelayEmbedding.Visit(lifting, data, Add, cancellation);
        LipschitzBound = Lipschitz(lifting);
        NoiseBound = Math.Sqrt(lifting.Outputs.Count) * (data.Noise ?? 0);
        double noise = NoiseBound == 0 ? 0 : Math.Sqrt(Surrogate.Samples) * LipschitzBound * NoiseBound;
        double assumed =
            Math.Sqrt(2 * ((spec.StateBound * spec.StateBound * liftedSquares) + (spec.InputBound * spec.InputBound * inputSquares)));
        DeltaInputBound = HasFullRank ? (assumed + noise) / Surrogate.SigmaMin : double.PositiveInfinity;
        double largestInputSquared =
            lifting.Model == SurrogateModel.Linear ? 0 : lifting.Inputs.Sum(input => input.Reach() * input.Reach());
        DeltaStateBound = DeltaInputBound * Math.Sqrt(1 + largestInputSquared);
        SampleNoise = NoiseBound == 0 ? 0 : LipschitzBound * NoiseBound * Math.Sqrt(lifting.Delay)
            * (1 + Surrogate.A.L2Norm() + (largestInputSquared == 0 ? 0 : Math.Sqrt(largestInputSquared) * Surrogate.BTilde.L2Norm()));
        if (Surrogate.ResidualNorm > RoundedResidual * Math.Sqrt(liftedSquares + inputSquares))
        {
            double plain = Math.Min(Surrogate.ResidualNorm / (Math.Sqrt(allowedSquares) + noise), double.MaxValue);
            double scale = Math.Sqrt((liftedSquares + inputSquares) / Surrogate.Samples);
            RefutationRatio = plain > 1 ? plain : Math.Max(plain, WeightedRefutation.Ratio(spec, data, SampleNoise, scale, cancellation));
        }
    }

    /// <summary>The least-squares surrogate.</summary>
    public Surrogate Surrogate { get; }

    /// <summary>The rank condition: whether the stacked data matrix has full row rank. Without it no bound holds.</summary>
    public bool HasFullRank => Surrogate.Rank == Surrogate.Regressors;

    /// <summary>c_Δ,ξ, with the noise term.</summary>
    public double DeltaStateBound { get; }

    /// <summary>c_Δ,u, with the noise term.</summary>
    public double DeltaInputBound { get; }

    /// <summary>L_Ψ, an upper bound on the Lipschitz constant of Ψ inside the signal ranges.</summary>
    public double LipschitzBound { get; }

    /// <summary>w̄, the bound on the noise in the next window: √p times the declared noise of one output.</summary>
    public double NoiseBound { get; }

    /// <summary>A factor by which every model breaks the assumed bound at some sample.</summary>
    /// <remarks>
    /// It is ‖R‖_F of the fit over the most that the assumption allows, since no model leaves less than least squares does. Where that
    /// refutes nothing, the samples are weighted towards those at which the bound is hardest to meet.
    /// </remarks>
    public double RefutationRatio { get; }

    /// <summary>Whether the data prove the assumption false. The opposite does not prove it true.</summary>
    public bool IsRefuted => RefutationRatio > 1;

    /// <summary>The most that the declared noise adds to one residual: through the next window, and through the one before.</summary>
    internal double SampleNoise { get; }

    /// <summary>
    /// Fits the surrogate of a design, and tests its <see cref="DesignSpec.StateBound"/> and <see cref="DesignSpec.InputBound"/>.
    /// </summary>
    /// <exception cref="KoopmanException">The declaration or the data are at fault.</exception>
    public static ResidualAnalysis Of(DesignSpec spec, DataSet data, CancellationToken cancellation = default)
    {
        LiftedValidation.Check(spec);
        return new(spec, data, cancellation);
    }

    /// <summary>‖∂Ψ/∂ξ‖₂² is at most 1, for the rows that are ξ itself, plus the squared gradient of every other row.</summary>
    private static double Lipschitz(LiftingSpec lifting)
    {
        double[] corner = [.. lifting.WindowSignals().Select(signal => signal.Reach())];
        double SquaredGradient(Monomial monomial) => monomial.Factors.Index().GroupBy(factor => factor.Item)
            .Sum(power => Math.Pow(power.Count() * monomial.WithoutFactorAt(power.First().Index).Evaluate(corner), 2));
        double sum = Monomial.All(corner.Length, 2, lifting.Degree).Sum(SquaredGradient)
            + lifting.Observables.Sum(observable => observable.LipschitzBound * observable.LipschitzBound);
        return Math.Sqrt(1 + sum) * RoundUpSum;
    }
}
