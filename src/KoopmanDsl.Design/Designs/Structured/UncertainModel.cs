using KoopmanDsl.Design.Numerics;
using KoopmanDsl.Symbolics.Polynomials;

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
    public double UltimateLevel(double tau, double decayRate) => Epsilon * Epsilon / (tau * (1 - decayRate) * (1 + decayRate)) * (1 + 1e-12);

    /// <summary>The same model in coordinates whose unit ball is the ball of this radius.</summary>
    public UncertainModel InBall(double radius)
    {
        int n = Whitening.Length;
        double[][] Stretch(double[][] matrix) =>
            [.. matrix.Select(row => row.Select((value, column) => column < n ? value * radius : value).ToArray())];
        Polynomial StretchTerms(Polynomial output) =>
            new(output.Terms.Select(term =>
                (term.Monomial, term.Coefficient * Math.Pow(radius, term.Monomial.Factors.Count(factor => factor < n)))));
        return this with { Whitening = Stretch(Whitening), Outputs = [.. Outputs.Select(StretchTerms)], Bound = Stretch(Bound) };
    }

    /// <summary>The same model with r in other units: E is multiplied by the factor, and the bound divided by it.</summary>
    public UncertainModel WithResidualUnit(double factor) => this with
    {
        ResidualScale = (ResidualScale.ToMatrix() * factor).ToRowArrays(),
        Bound = (Bound.ToMatrix() / factor).ToRowArrays(),
        Epsilon = Epsilon / factor,
    };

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
