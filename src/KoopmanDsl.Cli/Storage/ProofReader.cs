using KoopmanDsl.Design.Designs;
using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Designs.Structured;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Optimization.Sdp.InteriorPoint;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Cli.Storage;

/// <summary>Reads the "proof" of format 1, with every size and degree held to what the declaration allows.</summary>
internal sealed class ProofReader(SosDesignDeclaration design)
{
    private readonly ProofLimits _limits = ProofLimits.Of(design);
    private readonly int _inputs = design.Lifting.Inputs.Count;

    /// <summary>The name in the file of each residual channel.</summary>
    public static IReadOnlyList<(string Stored, string Channel)> Residuals { get; } =
        [("projection", ResidualChannel.Projection), ("learning", ResidualChannel.Learning), ("merged", ResidualChannel.Merged)];

    private int Size => _limits.Variables;

    /// <exception cref="FormatException">It is misshapen, or larger than a proof of this declaration can be.</exception>
    public Proof Read(Json json, ControlLaw law)
    {
        _limits.Require(law);
        return (json["method"].AsString(), design.IsLifted) switch
        {
            ("structured", false) => Structured(json, json["model"], design.Lifting.Outputs.Count),
            ("lifted", true) => Lifted(json, json["model"], json["region"]),
            _ => throw new FormatException("its method is not the declared one"),
        };
    }

    private static double[][] Matrix(Json json, int rows, int columns) => [.. json.AsArray(rows).Select(row => row.AsNumbers(columns))];

    private StructuredProof Structured(Json json, Json model, int outputs) => new(
        new(
            Matrix(model["whitening"], Size, Size),
            [.. model["outputs"].AsArray(outputs).Select(Output)],
            Matrix(model["residualScale"], outputs, outputs),
            Matrix(model["residualBound"], Size + _inputs, Size + _inputs),
            model["noiseBound"].AsNumber()),
        json["decayRate"].AsNumber(),
        json["ultimateLevel"].AsNumber(),
        json["tau"].AsNumber(),
        Matrix(json["shape"], Size, Size),
        Polynomials(json["gain"], _inputs, _limits.GainDegree),
        Polynomials(json["closedLoop"], outputs, _limits.BasisDegree),
        Witness(json["decrease"]),
        [.. json["inputBounds"].AsArray(_inputs).Select(Witness)]);

    private LiftedProof Lifted(Json json, Json model, Json region) => new(
        new(
            Matrix(model["a"], Size, Size),
            Matrix(model["b0"], Size, _inputs),
            Matrix(model["bTilde"], Size, _inputs * Size),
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
        Matrix(json["p"], Size, Size),
        json["rho"].AsNumber(),
        Polynomials(json["gain"], _inputs, _limits.GainDegree),
        Witness(json["denominator"]),
        Witness(json["decrease"]),
        new(
            region["size"].AsNumber(),
            Matrix(region["shape"], Size, Size),
            [.. region["inputBounds"].AsArray(2 * _inputs).Select(Witness)]));

    // The check puts the law in place of each input, so a power of one would multiply its degree.
    private Polynomial Output(Json json) => json.AsPolynomial(Size + _inputs, Math.Max(design.Lifting.Degree, 2)) is var output
        && output.Terms.All(term => term.Monomial.Factors.Count(factor => factor >= Size) <= 1
            && term.Monomial.Factors.Sum(factor => factor >= Size ? _limits.GainDegree + 1 : 1) <= _limits.BasisDegree + 1)
        ? output
        : throw new FormatException("its model has a term that the declared one cannot have");

    private ProvenChannel Channel(Json json) => new(
        Residuals.FirstOrDefault(residual => residual.Stored == json["residual"].AsString()).Channel
            ?? throw new FormatException("a residual is unknown"),
        json["stateGain"].AsNumber(),
        json["inputGain"].AsNumber(),
        json["tau"].AsPolynomial(Size, 2 * design.Alpha));

    private Polynomial[][] Polynomials(Json json, int rows, int degree) =>
        [.. json.AsArray(rows).Select(row => row.AsArray(Size).Select(entry => entry.AsPolynomial(Size, degree)).ToArray())];

    private SosWitness Witness(Json json) =>
        new(Gram(json["gram"]), json["multiplier"].OrNull() is { } multiplier ? Gram(multiplier) : null);

    private GramMatrix Gram(Json json)
    {
        IReadOnlyList<Json> basis = json["basis"].Items;
        return basis.Count > _limits.BasisSize || basis.Any(element => element["factors"].Items.Count > _limits.BasisDegree)
            ? throw new FormatException($"a Gram basis is past the limit of {_limits.BasisSize} monomials of degree {_limits.BasisDegree}")
            : new([.. basis.Select(Element)], [.. json["lower"].AsArray(basis.Count).Select((row, index) => row.AsNumbers(index + 1))]);
    }

    private BasisElement Element(Json json) =>
        new(json["row"].AsInteger(0), Monomial.Of(json["factors"].Items.Select(factor => factor.AsInteger(0, Size - 1))));
}
