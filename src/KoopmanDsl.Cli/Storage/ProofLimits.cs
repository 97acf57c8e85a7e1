using KoopmanDsl.Design.Designs;
using KoopmanDsl.Design.Designs.Lifted;
using KoopmanDsl.Design.Designs.Structured;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Cli.Storage;

/// <summary>The most that a proof of one declaration can hold. Exact arithmetic on more could take any time and memory.</summary>
/// <param name="Variables">The variables of the law.</param>
/// <param name="GainDegree">The degree of K(z) in the numerator K(z)·z.</param>
/// <param name="BasisDegree">The degree of a monomial in a Gram basis.</param>
/// <param name="BasisSize">The order of a Gram matrix.</param>
internal sealed record ProofLimits(int Variables, int GainDegree, int BasisDegree, int BasisSize)
{
    /// <exception cref="FormatException">No such design can have been solved.</exception>
    public static ProofLimits Of(SosDesignDeclaration design)
    {
        const string TooLarge = "its declaration has no input, or is past the size limit of a design";
        DesignSpec spec = design.ToSpec();
        if (design.IsLifted)
        {
            LiftedShape lifted = LiftedProblem.ShapeOf(spec, design.Lifting.DeclaresNoise);
            double basis = lifted.Order(LiftedForm.Full) * Monomial.Count(lifted.Size, design.Alpha);
            return lifted.Inputs == 0 || lifted.Refusal() is not null
                ? throw new FormatException(TooLarge)
                : new(lifted.Size, (2 * design.Alpha) - 1, design.Alpha, (int)basis);
        }

        StructuredShape shape = StructuredProblem.ShapeOf(spec.Lifting);
        if (shape.Window.Inputs == 0 || shape.Refusal() is not null)
        {
            throw new FormatException(TooLarge);
        }

        // Twice today's basis, so that a file stays readable when a later search needs a smaller one.
        (StructuredShape law, int n) = (shape.Laws()[^1], shape.Window.Size);
        return new(n, law.GainDegree, law.DecreaseDegrees.Max(), 2 * law.DecreaseDegrees.Sum(degree => (int)Monomial.Count(n, degree)));
    }

    /// <exception cref="FormatException">The law has too high a degree.</exception>
    public void Require(ControlLaw law)
    {
        if (law.Numerators.Append(law.Denominator).Any(polynomial => polynomial?.Degree > GainDegree + 1))
        {
            throw new FormatException($"the law has a degree above {GainDegree + 1}");
        }
    }
}
