using KoopmanDsl.Optimization.Proof;

namespace KoopmanDsl.Verification.Tracking;

/// <summary>An exact polynomial on the unit square: the sum of c[i, j]·tⁱ(1 − t)ᵐ⁻ⁱ·vʲ(1 − v)ⁿ⁻ʲ.</summary>
/// <remarks>These are Bernstein's coefficients times their binomials, in which a product is a convolution and nothing is divided.</remarks>
internal sealed class CellPolynomial(Dyadic[,] coefficients)
{
    public (int First, int Second) Degree => (coefficients.GetLength(0) - 1, coefficients.GetLength(1) - 1);

    public Dyadic this[int i, int j] => coefficients[i, j];

    public static implicit operator CellPolynomial(Dyadic value) => new(new[,] { { value } });

    /// <summary>What runs linearly from one value to another along one of the two axes.</summary>
    public static CellPolynomial Line(int axis, Dyadic from, Dyadic to) =>
        new(axis == 0 ? new[,] { { from }, { to } } : new[,] { { from, to } });

    public static CellPolynomial operator *(CellPolynomial a, CellPolynomial b)
    {
        var product = new Dyadic[a.Degree.First + b.Degree.First + 1, a.Degree.Second + b.Degree.Second + 1];
        foreach ((int i, int j) in Indices(a.Degree))
        {
            foreach ((int k, int l) in a[i, j].Sign == 0 ? [] : Indices(b.Degree))
            {
                product[i + k, j + l] += a[i, j] * b[k, l];
            }
        }

        return new(product);
    }

    public static CellPolynomial operator +(CellPolynomial a, CellPolynomial b)
    {
        (int First, int Second) degree = (Math.Max(a.Degree.First, b.Degree.First), Math.Max(a.Degree.Second, b.Degree.Second));
        (a, b) = (a.Raised(degree), b.Raised(degree));
        var sum = new Dyadic[degree.First + 1, degree.Second + 1];
        foreach ((int i, int j) in Indices(degree))
        {
            sum[i, j] = a[i, j] + b[i, j];
        }

        return new(sum);
    }

    public static IEnumerable<(int I, int J)> Indices((int First, int Second) degree) =>
        from i in Enumerable.Range(0, degree.First + 1) from j in Enumerable.Range(0, degree.Second + 1) select (i, j);

    /// <summary>The same polynomial, written at a degree that is no lower.</summary>
    public CellPolynomial Raised((int First, int Second) degree) =>
        Degree.First < degree.First ? (this * Line(0, 1, 1)).Raised(degree)
        : Degree.Second < degree.Second ? (this * Line(1, 1, 1)).Raised(degree)
        : this;
}
