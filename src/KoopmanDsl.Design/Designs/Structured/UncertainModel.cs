using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Model.Designs.Regulators;
using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Designs.Structured;

/// <summary>What a <c>Structured</c> proof assumes: with ξ = Tz, the next output is Θ(z, u) + Er, and ‖r‖² ≤ ‖H[z; u]‖² + ε².</summary>
/// <param name="Whitening">T.</param>
/// <param name="Outputs">Θ, a polynomial for each output. Its variables are z, then u.</param>
/// <param name="ResidualScale">E, lower triangular.</param>
/// <param name="Bound">H, lower triangular.</param>
/// <param name="Epsilon">ε.</param>
internal sealed record UncertainModel(
    double[][] Whitening, IReadOnlyList<Polynomial> Outputs, double[][] ResidualScale, double[][] Bound, double Epsilon)
{
    /// <summary>ε²/(τ(1 − λ²)), rounded up.</summary>
    public double UltimateLevel(double tau, double decayRate) =>
        Epsilon * Epsilon / (tau * (1 - decayRate) * (1 + decayRate)) * (1 + 1e-12);

    /// <summary>The same model in the coordinates v of z = Cv, for a lower-triangular C.</summary>
    public UncertainModel InBall(Matrix<double> ball)
    {
        Matrix<double> withInputs = ball.DiagonalStack(Linear.Identity(Bound.Length - Whitening.Length));
        Polynomial[] variables = withInputs.ToPolynomials().TimesVariables();
        return this with
        {
            Whitening = (Whitening.ToMatrix() * ball).ToRowArrays(),
            Outputs = [.. Outputs.Select(output => output.Substitute(variables))],
            Bound = (Bound.ToMatrix() * withInputs).ToRowArrays(),
        };
    }

    /// <summary>The same model with r in other units: E is multiplied by the factor, and the bound divided by it.</summary>
    public UncertainModel WithResidualUnit(double factor) => this with
    {
        ResidualScale = (ResidualScale.ToMatrix() * factor).ToRowArrays(),
        Bound = (Bound.ToMatrix() / factor).ToRowArrays(),
        Epsilon = Epsilon / factor,
    };

    /// <summary>The bound in the signals themselves, for the controller to watch.</summary>
    public Assumption ToAssumption(LiftingSpec lifting)
    {
        (int n, int m) = (Whitening.Length, lifting.Inputs.Count);
        Polynomial[] variables = Whitening.ToMatrix().ScaledInverse().DiagonalStack(Linear.Identity(m)).ToPolynomials().TimesVariables();
        Polynomial[] errors =
            [.. Outputs.Select((output, i) => Polynomial.Variable((2 * n) + m - Outputs.Count + i) - output.Substitute(variables))];
        static Polynomial[] Times(Matrix<double> matrix, Polynomial[] vector) =>
            [.. matrix.ToPolynomials().TimesVariables().Select(row => row.Substitute(vector))];
        return Assumptions.Of(
            lifting, n, Times(ResidualScale.ToMatrix().LowerInverse(), errors), Times(Bound.ToMatrix(), variables), Epsilon);
    }

    /// <summary>a(z) and b(z) in Θ = a(z)z + b(z)u, with each monomial of z split evenly over its factors.</summary>
    public (Polynomial[][] Drift, Polynomial[][] Input) Split()
    {
        (int n, int m) = (Whitening.Length, Bound.Length - Whitening.Length);
        Polynomial Share(Polynomial output, int variable) => new(
            from term in output.Terms
            let hasInput = term.Monomial.Factors[^1] >= n
            where hasInput == variable >= n
            from position in Enumerable.Range(0, term.Monomial.Degree)
            where term.Monomial.Factors[position] == variable
            select (term.Monomial.WithoutFactorAt(position), term.Coefficient / (hasInput ? 1 : term.Monomial.Degree)));
        Polynomial[][] Shares(int first, int count) =>
            [.. Outputs.Select(output => Enumerable.Range(first, count).Select(v => Share(output, v)).ToArray())];
        return (Shares(0, n), Shares(n, m));
    }
}
