using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Model.Designs.Structured;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;
using static KoopmanDsl.Symbolics.Sos.AffineMatrix;

namespace KoopmanDsl.Optimization.Tests;

public class NamedPolynomialTests
{
    private static readonly Polynomial X = Polynomial.Variable(0), Y = Polynomial.Variable(1), One = Polynomial.Constant(1);
    private static readonly Polynomial Motzkin = (X.Power(4) * Y * Y) + (X * X * Y.Power(4)) - (3 * X * X * Y * Y) + One;

    [Fact]
    public void The_Motzkin_polynomial_gets_no_certificate()
    {
        // It is not negative anywhere, yet only adding t·ZᵀZ with t clearly above 0 makes it a sum of squares.
        var program = new ProgramBuilder("Motzkin", 2);
        AffineMatrix t = program.Unknown("t");
        program.RequireSos("p", Scalar(Motzkin) + (t * Scalar(new Polynomial(Monomial.All(2, 0, 3).Select(m => (m * m, 1.0))))), [3], null);
        SosSolution nearest = Solve(program.Maximize(Scalar(-1) * t));

        Assert.True(nearest.IsOptimal && nearest.UpperBound < -1e-4);
        Assert.Throws<ProofException>(() =>
            SosCheck.RequirePositive("Motzkin", ExactMatrix.Scalar(Motzkin), ExactPolynomial.Zero, nearest.Witness("p")));
    }

    [Fact]
    public void The_six_hump_camel_has_its_published_minimum()
    {
        Polynomial camel = (4 * X * X) - (2.1 * X.Power(4)) + (1.0 / 3 * X.Power(6)) + (X * Y) - (4 * Y * Y) + (4 * Y.Power(4));

        AssertProvenMinimum(camel, 3, (4 * One) - (X * X) - (Y * Y), -1.0316285);
    }

    [Fact]
    public void A_linear_function_on_the_disc_has_its_closed_form_minimum() =>
        AssertProvenMinimum((3 * X) + (4 * Y), 1, One - (X * X) - (Y * Y), -5);

    [Fact]
    public void A_polynomial_matrix_has_its_least_eigenvalue()
    {
        // [2 + x², x; x, 2 + x²] has the eigenvalues 2 + x² ± x, of which the least is 7/4.
        Polynomial[][] matrix = [[(2 * One) + (X * X), X], [X, (2 * One) + (X * X)]];
        var program = new ProgramBuilder("matrix", 1);
        AffineMatrix least = program.Unknown("least");
        program.RequireSos("M", Bordered(Scalar(matrix[0][0]), Scalar(X), Scalar(matrix[1][1])) - (least * Identity(2)), [1, 1], null);
        SosSolution solution = Solve(program.Maximize(least));

        Assert.Equal(1.75, solution.Objective, 1e-6);
        SosCheck.RequirePositive(
            "M", ExactMatrix.From(matrix, 2, 2) - (1.7499 * ExactMatrix.Identity(2)), ExactPolynomial.Zero, solution.Witness("M"));
    }

    [Fact]
    public void The_estimated_sizes_are_those_of_the_programs()
    {
        var lifted = new LiftedShape(5, 1, 1, 1, false, ResidualChannel.For(1, 1, false, false), null);
        var structured = new StructuredShape(new WindowLayout(1, 1, 2), 3, true, 1);

        // The reference program of this size has 3,553 variables.
        Assert.Equal(3553, lifted.Unknowns(LiftedForm.Full));
        Assert.Equal(3553, Variables(LiftedProgram.Build(lifted, LiftedForm.Full)));
        Assert.InRange(Variables(StructuredProgram.Build(structured)), structured.Unknowns, structured.Unknowns + 5);
    }

    private static int Variables(SosProgram program) => GramLowering.Lower(
        program, program.Arguments.Aggregate(new SosArguments(), (arguments, matrix) => arguments.Set(matrix.Name, 1)), 0).Cost.Length;

    private static SosSolution Solve(SosProgram program) => SosSolution.Solve(program, new(), new InteriorPointSolver(), new(), 1e-8);

    private static void AssertProvenMinimum(Polynomial polynomial, int degree, Polynomial region, double minimum)
    {
        var program = new ProgramBuilder("minimum", 2);
        AffineMatrix least = program.Unknown("least");
        program.RequireSos("p", Scalar(polynomial) - least, [degree], Scalar(region));
        SosSolution solution = Solve(program.Maximize(least));
        void Prove(double bound) =>
            SosCheck.RequirePositive("p", ExactMatrix.Scalar((ExactPolynomial)polynomial - bound), region, solution.Witness("p"));

        Assert.Equal(minimum, solution.Objective, 1e-5);
        Prove(minimum - 1e-5);
        Assert.Throws<ProofException>(() => Prove(minimum + 1e-6));
    }
}
