using KoopmanDsl.Model.Designs;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Model.Serialization;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Verification.Regulators;

/// <summary>The most that an SOS proof of one declaration can hold. Exact arithmetic on more could take any time and memory.</summary>
/// <remarks>Each method throws a <see cref="FormatException"/> for what is misshapen or larger.</remarks>
/// <param name="Variables">The variables of the law.</param>
/// <param name="GainDegree">The degree of K(z) in the numerator K(z)·z.</param>
/// <param name="BasisDegree">The degree of a monomial in a Gram basis.</param>
/// <param name="BasisSize">The order of a Gram matrix.</param>
internal sealed record ProofLimits(int Variables, int GainDegree, int BasisDegree, int BasisSize)
{
    public static void RequireSolvable(DesignDeclaration design)
    {
        if (design.Lifting.Inputs.Count == 0 || design.Refusal() is not null)
        {
            throw new FormatException("its declaration has no input, or is past the size limit of a design");
        }
    }

    public void Require(ControlLaw law)
    {
        if (law.Numerators.Append(law.Denominator).Any(polynomial => polynomial?.Degree > GainDegree + 1))
        {
            throw new FormatException($"the law has a degree above {GainDegree + 1}");
        }
    }

    /// <summary>A matrix with a column for each variable.</summary>
    public Polynomial[][] Polynomials(Json json, int rows, int degree) =>
        [.. json.AsArray(rows).Select(row => row.AsArray(Variables).Select(entry => entry.AsPolynomial(Variables, degree)).ToArray())];

    public SosWitness Witness(Json json) =>
        new(Gram(json["gram"]), json["multiplier"].OrNull() is { } multiplier ? Gram(multiplier) : null);

    private GramMatrix Gram(Json json)
    {
        IReadOnlyList<Json> basis = json["basis"].Items;
        return basis.Count > BasisSize || basis.Any(element => element["factors"].Items.Count > BasisDegree)
            ? throw new FormatException($"a Gram basis is past the limit of {BasisSize} monomials of degree {BasisDegree}")
            : new([.. basis.Select(Element)], [.. json["lower"].AsArray(basis.Count).Select((row, index) => row.AsNumbers(index + 1))]);
    }

    private BasisElement Element(Json json) =>
        new(json["row"].AsInteger(0), Monomial.Of(json["factors"].Items.Select(factor => factor.AsInteger(0, Variables - 1))));
}
