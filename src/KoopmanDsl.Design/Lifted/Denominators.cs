using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;
using static KoopmanDsl.Design.Lifted.LiftedThresholds;
using static KoopmanDsl.Symbolics.Sos.AffineMatrix;

namespace KoopmanDsl.Design.Lifted;

/// <summary>Finds the witness that the law's denominator is strictly a sum of squares.</summary>
internal static class Denominators
{
    public static SosWitness Prove(LiftedShape shape, CancellationToken cancellation)
    {
        Polynomial denominator = shape.Denominator();
        IReadOnlyList<BasisElement> basis = GramBasis.OfSquares(denominator);
        var builder = new ProgramBuilder("denominator", shape.Size);
        AffineMatrix least = builder.Unknown("least");
        builder.RequireSos(
            "u_d", Scalar(denominator) - (least * Scalar(new Polynomial(basis.Select(b => (b.Monomial * b.Monomial, 1.0))))), basis);
        SosProgram program = builder.Maximize(least);
        SosSolution? solution = GramLowering.CanMatch(program.Constraints[0])
            ? SosSolution.Solve(program, new(), new InteriorPointSolver(), new(), 0, cancellation)
            : null;
        if (solution is not { HasPoint: true }
            || !(solution.Objective > Strict * denominator.Terms.Select(t => Math.Abs(t.Coefficient)).Append(Strict).Max()))
        {
            throw new KoopmanException(
                Fault.InvalidDenominator,
                "The denominator could not be proven strictly a sum of squares, so it might reach zero. "
                + "Write it as a positive constant plus squares that outweigh its cross terms, or remove it to take the paper's.");
        }

        if (!shape.HasRadius && basis.Count < Monomial.Count(shape.Size, shape.Alpha))
        {
            throw new KoopmanException(
                Fault.InvalidDenominator,
                $"A proof for all of space needs a denominator with the square of every monomial up to degree {shape.Alpha} "
                + $"in the {shape.Size} entries of Ψ. "
                + "Add the missing squares, or set Radius.");
        }

        SosWitness witness = solution.Witness("u_d");
        foreach (double[] row in witness.Gram.Lower)
        {
            row[^1] += solution.Objective;
        }

        return witness;
    }
}
