using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Structured;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Structured;

/// <summary>What the search does with an <see cref="UncertainModel"/>.</summary>
internal static class UncertainModels
{
    /// <summary>The same model in the coordinates v of z = Cv, for a lower-triangular C.</summary>
    public static UncertainModel InBall(this UncertainModel model, Matrix<double> ball)
    {
        Matrix<double> withInputs = ball.DiagonalStack(Linear.Identity(model.Bound.Length - model.Whitening.Length));
        Polynomial[] variables = withInputs.ToPolynomials().TimesVariables();
        return model with
        {
            Whitening = (model.Whitening.ToMatrix() * ball).ToRowArrays(),
            Outputs = [.. model.Outputs.Select(output => output.Substitute(variables))],
            Bound = (model.Bound.ToMatrix() * withInputs).ToRowArrays(),
        };
    }

    /// <summary>The same model with r in other units: E is multiplied by the factor, and the bound divided by it.</summary>
    public static UncertainModel WithResidualUnit(this UncertainModel model, double factor) => model with
    {
        ResidualScale = (model.ResidualScale.ToMatrix() * factor).ToRowArrays(),
        Bound = (model.Bound.ToMatrix() / factor).ToRowArrays(),
        Epsilon = model.Epsilon / factor,
    };

    /// <summary>The bound in the signals themselves, for the controller to watch.</summary>
    public static Assumption ToAssumption(this UncertainModel model, LiftingSpec lifting)
    {
        (int n, int m) = (model.Whitening.Length, lifting.Inputs.Count);
        Polynomial[] variables = model.Whitening.ToMatrix().ScaledInverse().DiagonalStack(Linear.Identity(m)).ToPolynomials().TimesVariables();
        Polynomial[] errors =
            [.. model.Outputs.Select((output, i) => Polynomial.Variable((2 * n) + m - model.Outputs.Count + i) - output.Substitute(variables))];
        static Polynomial[] Times(Matrix<double> matrix, Polynomial[] vector) =>
            [.. matrix.ToPolynomials().TimesVariables().Select(row => row.Substitute(vector))];
        return Assumptions.Of(
            lifting, n, Times(model.ResidualScale.ToMatrix().LowerInverse(), errors), Times(model.Bound.ToMatrix(), variables), model.Epsilon);
    }

    /// <summary>a(z) and b(z) in Θ = a(z)z + b(z)u, with each monomial of z split evenly over its factors.</summary>
    public static (Polynomial[][] Drift, Polynomial[][] Input) Split(this UncertainModel model)
    {
        (int n, int m) = (model.Whitening.Length, model.Bound.Length - model.Whitening.Length);
        Polynomial Share(Polynomial output, int variable) => new(
            from term in output.Terms
            let hasInput = term.Monomial.Factors[^1] >= n
            where hasInput == variable >= n
            from position in Enumerable.Range(0, term.Monomial.Degree)
            where term.Monomial.Factors[position] == variable
            select (term.Monomial.WithoutFactorAt(position), term.Coefficient / (hasInput ? 1 : term.Monomial.Degree)));
        Polynomial[][] Shares(int first, int count) =>
            [.. model.Outputs.Select(output => Enumerable.Range(first, count).Select(v => Share(output, v)).ToArray())];
        return (Shares(0, n), Shares(n, m));
    }
}
