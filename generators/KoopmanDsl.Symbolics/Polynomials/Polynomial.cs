namespace KoopmanDsl.Symbolics.Polynomials;

/// <summary>A polynomial with floating-point coefficients. Its terms are in monomial order, and none is zero.</summary>
internal sealed class Polynomial : IEquatable<Polynomial>
{
    public Polynomial(IEnumerable<(Monomial Monomial, double Coefficient)> terms)
    {
        Terms = [.. terms
            .GroupBy(term => term.Monomial, term => term.Coefficient)
            .Select(group => (Monomial: group.Key, Coefficient: group.Sum()))
            .Where(term => term.Coefficient != 0)
            .OrderBy(term => term.Monomial)];
    }

    public static Polynomial Zero { get; } = new([]);

    public IReadOnlyList<(Monomial Monomial, double Coefficient)> Terms { get; }

    public int Degree => Terms.Count == 0 ? 0 : Terms[Terms.Count - 1].Monomial.Degree;

    public double this[Monomial monomial] => Terms.FirstOrDefault(term => term.Monomial.Equals(monomial)).Coefficient;

    public static Polynomial Constant(double value) => new([(Monomial.One, value)]);

    public static Polynomial Variable(int index) => new([(Monomial.Of(index), 1)]);

    public static Polynomial Sum(IEnumerable<Polynomial> parts) => new(parts.SelectMany(part => part.Terms));

    public static Polynomial operator +(Polynomial left, Polynomial right) => Sum([left, right]);

    public static Polynomial operator -(Polynomial left, Polynomial right) => left + (-1 * right);

    public static Polynomial operator *(double scale, Polynomial polynomial) =>
        new(polynomial.Terms.Select(term => (term.Monomial, scale * term.Coefficient)));

    public static Polynomial operator *(Polynomial left, Polynomial right) =>
        new(from a in left.Terms from b in right.Terms select (a.Monomial * b.Monomial, a.Coefficient * b.Coefficient));

    public Polynomial Power(int exponent) => Enumerable.Repeat(this, exponent).Aggregate(Constant(1), (a, b) => a * b);

    /// <summary>Puts a polynomial in place of each variable.</summary>
    public Polynomial Substitute(IReadOnlyList<Polynomial> values) =>
        Sum(Terms.Select(term => term.Monomial.Factors.Aggregate(Constant(term.Coefficient), (product, f) => product * values[f])));

    public double Evaluate(IReadOnlyList<double> point)
    {
        double sum = 0;
        for (int t = 0; t < Terms.Count; t++)
        {
            sum += Terms[t].Coefficient * Terms[t].Monomial.Evaluate(point);
        }

        return sum;
    }

    public bool Equals(Polynomial? other) => other is not null && Terms.SequenceEqual(other.Terms);

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() => Terms.Aggregate(0, (hash, term) => unchecked((hash * 31) + term.GetHashCode()));
}
