using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification;
using KoopmanDsl.Verification.Lifted;
using KoopmanDsl.Verification.Structured;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tests;

public class ProofCheckTests
{
    private static readonly PlantEquations Duffing = TruePlants.Named("Duffing");
    private static readonly Lazy<Controller> Noisy =
        new(() => ControllerDesign.Run(new(Duffing.Lifting(2, 2)), Duffing.Simulate(2000, 3, 1, 1e-3)));
    private static readonly Lazy<Controller> Lifted = new(() =>
        ControllerDesign.Run(LiftedLogs.Spec("bilinear-unstable") with { Radius = 1 }, LiftedLogs.Load("bilinear-unstable")));

    [Theory]
    [InlineData("gain")]
    [InlineData("offset")]
    [InlineData("region")]
    [InlineData("model")]
    [InlineData("bound")]
    [InlineData("residual scale")]
    [InlineData("epsilon")]
    [InlineData("rate")]
    [InlineData("level")]
    [InlineData("Gram")]
    [InlineData("input range")]
    [InlineData("shape")]
    [InlineData("NaN")]
    public void An_altered_Structured_proof_is_rejected(string part)
    {
        (LiftingSpec lifting, ControlLaw law, var proof) =
            (Noisy.Value.Lifting, Noisy.Value.Coefficients, (StructuredProof)Noisy.Value.Proof);
        Assert.Null(ProofCheck.Failure(lifting.ToDeclaration(), law, proof));
        UncertainModel model = proof.Model;

        law = Altered(law, part);
        lifting = part == "input range" ? lifting with { Inputs = [new("u", -4, 3.9, 0)] } : lifting;
        proof = part switch
        {
            "model" => proof with { Model = model with { Outputs = [1.01 * model.Outputs[0]] } },
            "bound" => proof with { Model = model with { Bound = Scaled(model.Bound, 1.5) } },
            "residual scale" => proof with { Model = model with { ResidualScale = Scaled(model.ResidualScale, 1.01) } },
            "epsilon" => proof with { Model = model with { Epsilon = model.Epsilon * (1 + 1e-9) } },
            "rate" => proof with { DecayRate = proof.DecayRate - 0.001 },
            "level" => proof with { UltimateLevel = proof.UltimateLevel * (1 - 1e-9) },
            "Gram" => proof with { Decrease = WithLeastEigenvalue(proof.Decrease, -1e-9) },
            "shape" => proof with { Shape = proof.Shape[1..] },
            "NaN" => proof with { Tau = double.NaN },
            _ => proof,
        };

        Assert.NotNull(ProofCheck.Failure(lifting.ToDeclaration(), law, proof));
    }

    [Theory]
    [InlineData("gain")]
    [InlineData("offset")]
    [InlineData("region")]
    [InlineData("model")]
    [InlineData("bound")]
    [InlineData("learning bound")]
    [InlineData("no channel")]
    [InlineData("rate")]
    [InlineData("radius")]
    [InlineData("Gram")]
    [InlineData("input range")]
    [InlineData("output range")]
    public void An_altered_Lifted_proof_is_rejected(string part)
    {
        (LiftingSpec lifting, ControlLaw law, var proof) =
            (Lifted.Value.Lifting, Lifted.Value.Coefficients, (LiftedProof)Lifted.Value.Proof);
        Assert.Null(ProofCheck.Failure(lifting.ToDeclaration(), law, proof));
        LiftedModel model = proof.Model;

        law = Altered(law, part);
        lifting = part == "input range" ? lifting with { Inputs = [new("u", -1, 0.3, 0)] }
            : part == "output range" ? lifting with { Outputs = [new("y", -0.3, 2, 0)] }
            : lifting;
        proof = part switch
        {
            "model" => proof with { Model = model with { A = Scaled(model.A, 1.001) } },
            "bound" => proof with { Model = model with { StateBound = model.StateBound * (1 + 1e-9) } },
            "learning bound" => proof with { Model = model with { DeltaInputBound = model.DeltaInputBound * (1 + 1e-9) } },
            "no channel" => proof with { Channels = [] },
            "rate" => proof with { DecayRate = proof.DecayRate - 1e-5 },
            "radius" => proof with { Radius = null },
            "Gram" => proof with { Decrease = WithLeastEigenvalue(proof.Decrease, -1e-9) },
            _ => proof,
        };

        Assert.NotNull(ProofCheck.Failure(lifting.ToDeclaration(), law, proof));
    }

    private static ControlLaw Altered(ControlLaw law, string part) => part switch
    {
        "gain" => law with { Numerators = [1.01 * law.Numerators[0]] },
        "offset" => law with { Numerators = [law.Numerators[0] + Polynomial.Constant(1e-300)] },
        "region" => law with { Level = Scaled(law.Level, 0.99) },
        _ => law,
    };

    private static double[][] Scaled(double[][] matrix, double factor) => (matrix.ToMatrix() * factor).ToRowArrays();

    private static SosWitness WithLeastEigenvalue(SosWitness witness, double eigenvalue)
    {
        double[][] lower = witness.Gram.Lower;
        Matrix<double> gram = Matrix<double>.Build.Dense(lower.Length, lower.Length, (i, j) => lower[Math.Max(i, j)][Math.Min(i, j)]);
        var eigen = gram.Evd(Symmetricity.Symmetric);
        Vector<double> direction = eigen.EigenVectors.Column(0);
        gram += (eigenvalue - eigen.EigenValues[0].Real) * direction.OuterProduct(direction);
        return witness with { Gram = witness.Gram with { Lower = [.. gram.ToRowArrays().Select((row, i) => row[..(i + 1)])] } };
    }
}
