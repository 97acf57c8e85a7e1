using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Verification.Regulators;
using static KoopmanDsl.Optimization.Proof.ExactMatrix;
using static KoopmanDsl.Optimization.Proof.ProofException;

namespace KoopmanDsl.Verification.Structured;

/// <summary>Rebuilds the conditions of a <c>Structured</c> proof from the model and the emitted law, in exact arithmetic.</summary>
/// <remarks>
/// The conditions are written for V = ‖Gξ‖² and ξ = Tz, which needs no inverse and so no rounding.
/// A congruence with C and P = CCᵀ then takes them to the solver's coordinates. It cannot make a false condition true.
/// </remarks>
internal static class StructuredCheck
{
    public static void Run(LiftingDeclaration lifting, ControlLaw law, StructuredProof proof)
    {
        var layout = new CheckedWindow(lifting);
        (int n, int m, int p) = (layout.Size, lifting.Inputs.Count, lifting.Outputs.Count);
        UncertainModel model = proof.Model;
        Require(law is { UsesDictionary: false, Denominator: null } && law.Numerators.Count == m, "the law is not of the Structured form");
        Require(model.Outputs.Count == p && proof.Inputs.Count == m, "the proof does not fit the signals");

        ExactMatrix t = From(model.Whitening, n, n), g = From(law.SquareLevel(), n, n), c = From(proof.Shape, n, n), z = Variables(n);
        ExactMatrix preconditioner = c * c.Transposed, level = (g * t * preconditioner).Gramian();
        ExactPolynomial ball = 1 - z.Gramian()[0, 0];

        // The region lies in the ball, which also proves T and G invertible, and in the range of every reading.
        Require(Definiteness.IsPositive((g * t * c).Gramian() - c.Gramian()), "the region leaves the ball on which the model is bounded");
        RegionCheck.RequireSignalRanges(lifting, g, t * c, withInputs: !law.TestsPastInputs);

        // u = K(z)z is the emitted law, and y = Y(z)z the model under it.
        ExactMatrix window = t * z;
        var u = new ExactMatrix(m, 1, (input, _) => ((ExactPolynomial)law.Numerators[input]).Substitute(window));
        var y = new ExactMatrix(p, 1, (output, _) => ((ExactPolynomial)model.Outputs[output]).Substitute(Stack(z, u)));
        ExactMatrix gain = u.FactorOutVariables(From(proof.Gain, m, n)), closedLoop = y.FactorOutVariables(From(proof.ClosedLoop, p, n));
        foreach ((int input, SignalDeclaration signal) in lifting.Inputs.Index())
        {
            ExactPolynomial unit = 1 / Math.Min(signal.Max - signal.Nominal, signal.Nominal - signal.Min), room = unit * RegionCheck.Room(signal);
            ExactMatrix bound = Bordered([Scalar(room * room)], unit * gain.RowRange(input, 1) * preconditioner, level);
            SosCheck.RequirePositive($"the bound on '{signal.Name}'", bound, ball, proof.Inputs[input]);
        }

        // ξ⁺ = N(z)z + Ẽr, and the matrix is positive only if V⁺ ≤ λ²V + (‖r‖² − ‖H[z; u]‖²)/τ.
        Dyadic tau = proof.Tau, lambda = proof.DecayRate, epsilon = model.Epsilon;
        ExactMatrix next = Stack(layout.Next(RowsOf(t), RowsOf(gain), RowsOf(closedLoop)));
        ExactMatrix residual = c * g * Stack(layout.Next(Zeros(n, p), Zeros(m, p), RowsOf(From(model.ResidualScale, p, p))));
        ExactMatrix decrease = Bordered(
            [preconditioner - (tau * residual.Transposed.Gramian()), tau * Identity(n + m)],
            Stack(c * g * next, From(model.Bound, n + m, n + m) * Stack(Identity(n), gain)) * preconditioner,
            lambda * lambda * level);
        SosCheck.RequirePositive("the decrease of V", decrease, ball, proof.Decrease);

        Require(proof.DecayRate is > 0 and < 1, "the decay rate is not between 0 and 1");
        Require(proof.UltimateLevel < 1, "the ultimate level is not below 1, so the region is not invariant");
        Require(epsilon * epsilon <= proof.UltimateLevel * tau * (1 - (lambda * lambda)), "the noise exceeds the stated ultimate level");
    }

    private static ExactMatrix[] Zeros(int rows, int columns) => RowsOf(new(rows, columns, (_, _) => ExactPolynomial.Zero));

    private static ExactMatrix[] RowsOf(ExactMatrix matrix) => [.. Enumerable.Range(0, matrix.Rows).Select(row => matrix.RowRange(row, 1))];
}
