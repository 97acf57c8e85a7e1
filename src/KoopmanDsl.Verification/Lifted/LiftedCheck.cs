using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Verification.Regulators;
using static KoopmanDsl.Optimization.Proof.ExactMatrix;
using static KoopmanDsl.Optimization.Proof.ProofException;

namespace KoopmanDsl.Verification.Lifted;

/// <summary>Rebuilds the matrix of the paper's theorem from the model and the emitted law, in exact arithmetic.</summary>
/// <remarks>
/// The theorem's P is X⁻¹ with X = c*·GᵀG from the emitted G. A congruence with X times the solver's P, which is nearly I,
/// removes that inverse. It cannot make a false condition true.
/// </remarks>
internal static class LiftedCheck
{
    public static void Run(LiftingDeclaration lifting, ControlLaw law, LiftedProof proof)
    {
        (int n, int m) = (lifting.Size, lifting.Inputs.Count);
        Require(law is { UsesDictionary: true, Denominator: not null } && law.Numerators.Count == m, "the law is not of the Lifted form");
        Require(proof.Region.Size > 0 && proof.Region.Inputs.Count == 2 * m, "the proof does not fit the signals");
        ExactMatrix g = From(law.SquareLevel(), n, n), p = From(proof.P, n, n), z = Variables(n);
        ExactMatrix x = proof.Region.Size * g.Gramian(), near = x * p;
        ExactPolynomial denominator = ((ExactPolynomial)law.Denominator).Substitute(z);
        var numerators = new ExactMatrix(m, 1, (input, _) => law.Numerators[input]);
        ExactMatrix gain = numerators.FactorOutVariables(From(proof.Gain, m, n));
        double inverseRadiusSquared = 1 / (proof.Radius * proof.Radius) ?? 0;

        SosCheck.RequirePositive("the denominator", Scalar(denominator), ExactPolynomial.Zero, proof.Denominator);
        RequireRegion(lifting, proof.Region, g, numerators, denominator, inverseRadiusSquared);
        RequireGains(proof);

        ExactMatrix a = From(proof.Model.A, n, n), b0 = From(proof.Model.B0, n, m), bTilde = From(proof.Model.BTilde, n, m * n);
        ExactMatrix kronecker = Stack([.. Enumerable.Range(0, m).Select(input => z * gain.RowRange(input, 1))]);
        ExactMatrix form = p.Transposed * near, unit = near.Gramian();
        List<ExactMatrix> diagonal = [denominator * form];
        List<ExactMatrix> border = [near.Transposed * ((denominator * a) + (b0 * gain) + (bTilde * kronecker)) * p];
        foreach (ProvenChannel channel in proof.Channels)
        {
            // Each τ stands on the diagonal, and so is proven positive.
            ExactPolynomial tau = channel.Tau;
            Require(channel.StateGain > 0 || channel.InputGain > 0, "a residual channel has no gain");
            diagonal[0] -= tau * unit;
            if (channel.StateGain != 0)
            {
                diagonal.Add(tau * Identity(n));
                border.Add(channel.StateGain * denominator * p);
            }

            if (channel.InputGain != 0)
            {
                diagonal.Add(tau * Identity(m));
                border.Add(channel.InputGain * gain * p);
            }
        }

        ExactMatrix decrease = Bordered(diagonal, Stack(border), denominator * (form - (proof.Rho * unit)));
        SosCheck.RequirePositive("the decrease of V", decrease, 1 - (inverseRadiusSquared * z.Gramian()[0, 0]), proof.Decrease);

        // V⁺ ≤ V − ρ‖XΨ‖², which is at most λ²V.
        Dyadic lambda = proof.DecayRate;
        Require(
            proof.DecayRate is > 0 and < 1 && Definiteness.IsPositive((proof.Rho * x) - ((1 - (lambda * lambda)) * Identity(n))),
            "V does not fall at the stated rate");
    }

    private static void RequireRegion(
        LiftingDeclaration lifting,
        ProvenRegion region,
        ExactMatrix g,
        ExactMatrix numerators,
        ExactPolynomial denominator,
        double inverseRadiusSquared)
    {
        ExactMatrix shape = From(region.Shape, g.Rows, g.Rows), lifted = shape * Variables(g.Rows);
        RegionCheck.RequireSignalRanges(lifting, g, shape);
        Require(Definiteness.IsPositive((g * shape).Gramian() - (inverseRadiusSquared * shape.Gramian())), "the region leaves the radius");
        foreach ((int input, SignalDeclaration signal) in lifting.Inputs.Index())
        {
            foreach ((int side, double end) in new[] { signal.Max, signal.Min }.Index())
            {
                // The unit has the sign of the bound, so one inequality serves both ends.
                ExactPolynomial slack =
                    1 / (end - signal.Nominal) * ((((Dyadic)end - signal.Nominal) * denominator) - numerators[input, 0]);
                SosCheck.RequirePositive(
                    $"the bound on '{signal.Name}'",
                    Scalar(slack.Substitute(lifted)),
                    1 - (g * lifted).Gramian()[0, 0],
                    region.Inputs[(2 * input) + side]);
            }
        }
    }

    /// <summary>Proves that the channels cover both residuals of the model.</summary>
    private static void RequireGains(LiftedProof proof)
    {
        bool Covers(Func<ProvenChannel, double> gain, Dyadic assumed, Dyadic learned)
        {
            Dyadic Squared(string name) =>
                proof.Channels.FirstOrDefault(channel => channel.Name == name) is { } found ? (Dyadic)gain(found) * gain(found) : 0;
            Dyadic projection = 2 * assumed * assumed, learning = learned * learned, theta = proof.Theta;
            return proof.Channels.Any(channel => channel.Name == ResidualChannel.Merged)
                ? proof.Theta is > 0 and < 1
                  && Squared(ResidualChannel.Merged) * theta * (1 - theta) >= (projection * (1 - theta)) + (learning * theta)
                : Squared(ResidualChannel.Projection) >= projection && Squared(ResidualChannel.Learning) >= learning;
        }

        LiftedModel model = proof.Model;
        Require(
            Covers(channel => channel.StateGain, model.StateBound, model.DeltaStateBound)
            && Covers(channel => channel.InputGain, model.InputBound, model.DeltaInputBound),
            "the proof covers smaller residuals than the bounds allow");
    }
}
