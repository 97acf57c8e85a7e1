using KoopmanDsl.Design.Designs;
using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Designs.Structured;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Cli.Storage;

/// <summary>Writes the "proof" of format 1. The names are those of docs/format.md, and stay whatever the records are called.</summary>
internal static class ProofWriter
{
    public static Json Write(Proof? proof) => proof switch
    {
        StructuredProof structured => Write(structured),
        LiftedProof lifted => Write(lifted),
        _ => Json.Null,
    };

    private static Json Write(StructuredProof proof) => Json.Object(
        ("method", "structured"),
        ("decayRate", proof.DecayRate),
        ("ultimateLevel", proof.UltimateLevel),
        ("model", Json.Object(
            ("whitening", Write(proof.Model.Whitening)),
            ("outputs", Write(proof.Model.Outputs)),
            ("residualScale", Write(proof.Model.ResidualScale)),
            ("residualBound", Write(proof.Model.Bound)),
            ("noiseBound", proof.Model.Epsilon))),
        ("tau", proof.Tau),
        ("shape", Write(proof.Shape)),
        ("gain", Json.Array(proof.Gain.Select(Write))),
        ("closedLoop", Json.Array(proof.ClosedLoop.Select(Write))),
        ("decrease", Write(proof.Decrease)),
        ("inputBounds", Json.Array(proof.Inputs.Select(Write))));

    private static Json Write(LiftedProof proof) => Json.Object(
        ("method", "lifted"),
        ("decayRate", proof.DecayRate),
        ("radius", proof.Radius),
        ("model", Json.Object(
            ("a", Write(proof.Model.A)),
            ("b0", Write(proof.Model.B0)),
            ("bTilde", Write(proof.Model.BTilde)),
            ("stateBound", proof.Model.StateBound),
            ("inputBound", proof.Model.InputBound),
            ("deltaStateBound", proof.Model.DeltaStateBound),
            ("deltaInputBound", proof.Model.DeltaInputBound))),
        ("channels", Json.Array(proof.Channels.Select(channel => Json.Object(
            ("residual", ProofReader.Residuals.Single(residual => residual.Channel == channel.Name).Stored),
            ("stateGain", channel.StateGain),
            ("inputGain", channel.InputGain),
            ("tau", channel.Tau.ToJson()))))),
        ("theta", proof.Theta),
        ("p", Write(proof.P)),
        ("rho", proof.Rho),
        ("gain", Json.Array(proof.Gain.Select(Write))),
        ("denominator", Write(proof.Denominator)),
        ("decrease", Write(proof.Decrease)),
        ("region", Json.Object(
            ("size", proof.Region.Size),
            ("shape", Write(proof.Region.Shape)),
            ("inputBounds", Json.Array(proof.Region.Inputs.Select(Write))))));

    private static Json Write(SosWitness witness) => Json.Object(("gram", Write(witness.Gram)), ("multiplier", Write(witness.Multiplier)));

    private static Json Write(GramMatrix? gram) => gram is null ? Json.Null : Json.Object(
        ("basis", Json.Array(gram.Basis.Select(element =>
            Json.Object(("row", element.Row), ("factors", Json.Array(element.Monomial.Factors.Select(factor => (double)factor))))))),
        ("lower", Write(gram.Lower)));

    private static Json Write(IReadOnlyList<Polynomial> polynomials) => Json.Array(polynomials.Select(polynomial => polynomial.ToJson()));

    private static Json Write(double[][] rows) => Json.Array(rows.Select(row => Json.Array(row)));
}
