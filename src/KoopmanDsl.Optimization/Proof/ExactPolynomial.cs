using System.Runtime.InteropServices;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Optimization.Proof;

/// <summary>A polynomial whose arithmetic never rounds.</summary>
internal sealed class ExactPolynomial
{
    private readonly Dictionary<Monomial, Dyadic> _terms = [];

    public ExactPolynomial(IEnumerable<(Monomial Monomial, Dyadic Coefficient)> terms)
    {
        foreach ((Monomial monomial, Dyadic coefficient) in terms)
        {
            ref Dyadic sum = ref CollectionsMarshal.GetValueRefOrAddDefault(_terms, monomial, out _);
            sum += coefficient;
            if (sum.Sign == 0)
            {
                _terms.Remove(monomial);
            }
        }
    }

    public static ExactPolynomial Zero { get; } = new([]);

    /// <summary>The terms that are not zero.</summary>
    public IEnumerable<(Monomial Monomial, Dyadic Coefficient)> Terms => _terms.Select(term => (term.Key, term.Value));

    public Dyadic ConstantTerm => _terms.GetValueOrDefault(Monomial.One);

    public static implicit operator ExactPolynomial(Dyadic value) => value.Sign == 0 ? Zero : new([(Monomial.One, value)]);

    public static implicit operator ExactPolynomial(double value) => (Dyadic)value;

    public static implicit operator ExactPolynomial(Polynomial value) =>
        new(value.Terms.Select(term => (term.Monomial, (Dyadic)term.Coefficient)));

    public static ExactPolynomial Sum(IEnumerable<ExactPolynomial> parts) => new(parts.SelectMany(part => part.Terms));

    public static ExactPolynomial operator +(ExactPolynomial a, ExactPolynomial b) =>
        a._terms.Count == 0 ? b : b._terms.Count == 0 ? a : Sum([a, b]);

    public static ExactPolynomial operator -(ExactPolynomial a, ExactPolynomial b) =>
        b._terms.Count == 0 ? a : new(a.Terms.Concat(b.Terms.Select(term => (term.Monomial, -term.Coefficient))));

    public static ExactPolynomial operator *(ExactPolynomial a, ExactPolynomial b) => a._terms.Count == 0 || b._terms.Count == 0
        ? Zero
        : new(from x in a._terms from y in b._terms select (x.Key * y.Key, x.Value * y.Value));

    public bool Is(ExactPolynomial other) => _terms.Count == other._terms.Count && (this - other)._terms.Count == 0;

    /// <summary>Puts the entries of a column in place of the variables.</summary>
    public ExactPolynomial Substitute(ExactMatrix values)
    {
        ProofException.Require(
            _terms.Keys.All(monomial => monomial.Factors.All(factor => factor >= 0 && factor < values.Rows)),
            "a polynomial uses a variable that does not exist");
        return Sum(_terms.Select(term =>
            term.Key.Factors.Aggregate((ExactPolynomial)term.Value, (product, factor) => product * values[factor, 0])));
    }
}
