namespace KoopmanDsl.Symbolics.Polynomials;

/// <summary>A product of variables, held as their indices in rising order: x₀²x₂ is [0, 0, 2].</summary>
/// <remarks>Monomials sort by degree, then lexicographically: x₀², x₀x₁, x₁².</remarks>
internal sealed class Monomial : IEquatable<Monomial>, IComparable<Monomial>
{
    private readonly int[] _factors;
    private readonly int _hash;

    private Monomial(int[] sortedFactors)
    {
        _factors = sortedFactors;
        foreach (int factor in sortedFactors)
        {
            _hash = unchecked((_hash * 1_000_003) + factor + 1);
        }
    }

    public static Monomial One { get; } = new([]);

    public IReadOnlyList<int> Factors => _factors;

    public int Degree => _factors.Length;

    public static Monomial Of(params IEnumerable<int> factors)
    {
        int[] sorted = [.. factors];
        Array.Sort(sorted);
        return new(sorted);
    }

    public static Monomial operator *(Monomial left, Monomial right) =>
        left.Degree == 0 ? right : right.Degree == 0 ? left : Of(left._factors.Concat(right._factors));

    /// <summary>Every monomial with a degree from <paramref name="lowest"/> to <paramref name="highest"/>, in order.</summary>
    public static IReadOnlyList<Monomial> All(int variables, int lowest, int highest)
    {
        List<Monomial> all = [];
        List<Monomial> layer = [One];
        for (int degree = 0; degree <= highest; degree++)
        {
            if (degree > 0)
            {
                layer = [.. layer.SelectMany(monomial => monomial.Successors(variables))];
            }

            if (degree >= lowest)
            {
                all.AddRange(layer);
            }
        }

        return all;
    }

    /// <summary>The number of monomials up to a degree, the constant included. A double, so that it cannot overflow.</summary>
    public static double Count(double variables, int degree)
    {
        double count = degree < 0 ? 0 : 1;
        for (int k = 1; k <= degree && !double.IsInfinity(count); k++)
        {
            count = count * (variables + k) / k;
        }

        return Math.Round(count);
    }

    /// <summary>This monomial divided by the factor at one position of <see cref="Factors"/>.</summary>
    public Monomial WithoutFactorAt(int position) => new([.. _factors.Where((_, index) => index != position)]);

    public double Evaluate(IReadOnlyList<double> point)
    {
        double product = 1;
        foreach (int factor in _factors)
        {
            product *= point[factor];
        }

        return product;
    }

    /// <summary>Writes the monomial as <c>a^2*b</c>.</summary>
    public string Format(Func<int, string> name) => Degree == 0
        ? "1"
        : string.Join("*", _factors.GroupBy(f => f).Select(g => g.Count() == 1 ? name(g.Key) : $"{name(g.Key)}^{g.Count()}"));

    public bool Equals(Monomial? other) => other is not null && _hash == other._hash && CompareTo(other) == 0;

    public int CompareTo(Monomial? other)
    {
        if (other is null)
        {
            return 1;
        }

        int order = Degree - other.Degree;
        for (int i = 0; order == 0 && i < _factors.Length; i++)
        {
            order = _factors[i] - other._factors[i];
        }

        return order;
    }

    public override bool Equals(object? obj) => Equals(obj as Monomial);

    public override int GetHashCode() => _hash;

    public override string ToString() => Format(index => $"z{index}");

    private IEnumerable<Monomial> Successors(int variables)
    {
        for (int next = Degree == 0 ? 0 : _factors[Degree - 1]; next < variables; next++)
        {
            yield return new([.. _factors, next]);
        }
    }
}
