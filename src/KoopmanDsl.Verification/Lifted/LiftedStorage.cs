using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Regulators;

namespace KoopmanDsl.Verification.Lifted;

/// <summary>
/// The stored form of a <c>Lifted</c> proof. The names are those of docs/format.md, and stay whatever the records are called.
/// </summary>
internal static class LiftedStorage
{
    public const string Method = "lifted";

    /// <summary>The name in the file of each residual channel.</summary>
    private static readonly (string Stored, string Channel)[] Residuals =
        [("projection", ResidualChannel.Projection), ("learning", ResidualChannel.Learning), ("merged", ResidualChannel.Merged)];

    /// <exception cref="FormatException">No such design can have been solved.</exception>
    public static ProofLimits LimitsOf(LiftedDeclaration design)
    {
        LiftedShape shape = design.Shape;
        ProofLimits.RequireSolvable(design);
        return new(
            shape.Size, (2 * shape.Alpha) - 1, shape.Alpha, (int)(shape.Order(LiftedForm.Full) * Monomial.Count(shape.Size, shape.Alpha)));
    }

    public static Json Write(LiftedProof proof) => Json.Object(
        ("method", Method),
        ("decayRate", proof.DecayRate),
        ("radius", proof.Radius),
        ("model", Json.Object(
            ("a", Json.Array(proof.Model.A)),
            ("b0", Json.Array(proof.Model.B0)),
            ("bTilde", Json.Array(proof.Model.BTilde)),
            ("stateBound", proof.Model.StateBound),
            ("inputBound", proof.Model.InputBound),
            ("deltaStateBound", proof.Model.DeltaStateBound),
            ("deltaInputBound", proof.Model.DeltaInputBound))),
        ("channels", Json.Array(proof.Channels.Select(channel => Json.Object(
            ("residual", Residuals.Single(residual => residual.Channel == channel.Name).Stored),
            ("stateGain", channel.StateGain),
            ("inputGain", channel.InputGain),
            ("tau", channel.Tau.ToJson()))))),
        ("theta", proof.Theta),
        ("p", Json.Array(proof.P)),
        ("rho", proof.Rho),
        ("gain", proof.Gain.ToJson()),
        ("denominator", proof.Denominator.ToJson()),
        ("decrease", proof.Decrease.ToJson()),
        ("region", Json.Object(
            ("size", proof.Region.Size),
            ("shape", Json.Array(proof.Region.Shape)),
            ("inputBounds", Json.Array(proof.Region.Inputs.Select(witness => witness.ToJson()))))));

    public static LiftedProof Read(Json json, ProofLimits limits, int inputs)
    {
        (Json model, Json region, int size) = (json["model"], json["region"], limits.Variables);
        ProvenChannel Channel(Json channel) => new(
            Residuals.FirstOrDefault(residual => residual.Stored == channel["residual"].AsString()).Channel
                ?? throw new FormatException("a residual is unknown"),
            channel["stateGain"].AsNumber(),
            channel["inputGain"].AsNumber(),
            channel["tau"].AsPolynomial(size, 2 * limits.BasisDegree));
        return new(
            new(
                model["a"].AsMatrix(size, size),
                model["b0"].AsMatrix(size, inputs),
                model["bTilde"].AsMatrix(size, inputs * size),
                model["stateBound"].AsNumber(),
                model["inputBound"].AsNumber(),
                model["deltaStateBound"].AsNumber(),
                model["deltaInputBound"].AsNumber()),
            json["decayRate"].AsNumber(),
            json["channels"].Items is { Count: <= 2 } channels
                ? [.. channels.Select(Channel)]
                : throw new FormatException("it has more than two channels"),
            json["theta"].AsNumber(),
            json["radius"].OrNull()?.AsNumber(),
            json["p"].AsMatrix(size, size),
            json["rho"].AsNumber(),
            limits.Polynomials(json["gain"], inputs, limits.GainDegree),
            limits.Witness(json["denominator"]),
            limits.Witness(json["decrease"]),
            new(
                region["size"].AsNumber(),
                region["shape"].AsMatrix(size, size),
                [.. region["inputBounds"].AsArray(2 * inputs).Select(limits.Witness)]));
    }
}
