using KoopmanDsl.Model.Designs.Tracking;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Verification.Tracking;

/// <summary>Proves λ²xᵀP(s)x + Στᵢ(s)wᵢ² &gt; zᵀS(s)z on every cell, where z = [x; Δu; Δy⁺] and zᵀSz = x⁺ᵀUx⁺ + ΣΔφᵀτᵢWᵢΔφ.</summary>
/// <remarks>
/// z = Z(s)[x; w] is a polynomial, and so a mean of its Bernstein coefficients Z_b. S is not negative, so by Jensen's inequality ZᵀSZ is at
/// most the same mean of Z_bᵀSZ_b. With that in its place, each Bernstein coefficient of the difference must be positive definite.
/// </remarks>
internal sealed class DecreaseCheck(TrackingLaw law, TrackingProof proof, ExactLoop loop)
{
    private readonly int _states = loop.Kept.Length, _inputs = law.Window.Inputs, _outputs = law.Window.Outputs;
    private readonly (int First, int Second) _cells = (Cells(proof, 0), Cells(proof, 1));

    /// <exception cref="ProofException">A coefficient is not positive definite.</exception>
    public void Run(CancellationToken cancellation)
    {
        Knot[] knots = [.. proof.Knots.Select(Prepare)];
        (int First, int Second) linear = (Math.Min(_cells.First, 1), Math.Min(_cells.Second, 1));
        foreach ((int i, int j) in CellPolynomial.Indices((_cells.First - linear.First, _cells.Second - linear.Second)))
        {
            Knot Corner(int a, int b) => knots[((i + a) * (_cells.Second + 1)) + j + b];
            CellPolynomial[][] rows = Moves([i, j], linear, Corner);
            (int First, int Second) degree =
                (rows.Max(row => row.Max(p => p.Degree.First)), rows.Max(row => row.Max(p => p.Degree.Second)));
            rows = [.. rows.Select(row => row.Select(p => p.Raised(degree)).ToArray())];
            foreach ((int c, int d) in CellPolynomial.Indices((degree.First + linear.First, degree.Second + linear.Second)))
            {
                cancellation.ThrowIfCancellationRequested();
                Dyadic[][] sum = Triangle(_states + _outputs);
                foreach ((int a, int b) in CellPolynomial.Indices(linear)
                    .Where(x => c - x.I >= 0 && c - x.I <= degree.First && d - x.J >= 0 && d - x.J <= degree.Second))
                {
                    Add(sum, Corner(a, b), [.. rows.Select(row => row.Select(p => p[c - a, d - b]).ToArray())], degree, (c - a, d - b));
                }

                ProofException.Require(Definiteness.IsPositive(sum), "V does not fall for every slope in the set, over the whole range");
            }
        }
    }

    private static int Cells(TrackingProof proof, int axis) => axis < proof.Grid.Axes.Count ? proof.Grid.Axes[axis].Cells : 0;

    private static Dyadic[][] Triangle(int order) => [.. Enumerable.Range(1, order).Select(length => new Dyadic[length])];

    /// <summary>Exact in a double, at these degrees.</summary>
    private static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);

    private Knot Prepare(ProofKnot knot)
    {
        Dyadic[][] s = Triangle(_states + _inputs + _outputs), bound = Triangle(law.Window.Size);
        foreach ((double tau, double[][] spread) in knot.Multipliers.Zip(knot.Spreads))
        {
            bound = [.. bound.Select((row, i) => row.Select((sum, j) => sum + ((Dyadic)tau * spread[i][j])).ToArray())];
        }

        ExactLoop.AddCongruent(s, TrackingCheck.Exact(knot.Ceiling), loop.Next);
        ExactLoop.AddCongruent(s, bound, loop.Window);
        Dyadic factor = (Dyadic)proof.DecayRate * proof.DecayRate;
        return new(
            s,
            [.. Triangle(_states + _outputs).Select((row, i) => row.Select((_, j) =>
                i < _states ? (factor * knot.Lyapunov[i][j]) - s[i][j] : i == j ? knot.Multipliers[i - _states] : default(Dyadic))
                    .ToArray())],
            [.. knot.Slopes.Select(slopes => Enumerable.Range(0, _states + _inputs)
                .Select(z => slopes.Index().Aggregate(default(Dyadic), (sum, slope) => sum + (slope.Item * loop.Window[slope.Index][z])))
                .ToArray())]);
    }

    /// <summary>The rows of Δu and Δy⁺ on one cell, as functions of [x; w].</summary>
    private CellPolynomial[][] Moves(int[] cell, (int First, int Second) linear, Func<int, int, Knot> corner)
    {
        CellPolynomial[] s = [.. proof.Grid.Axes.Select((axis, a) =>
        {
            Dyadic start = axis.Low + ((Dyadic)axis.Step * cell[a]) - law.Schedule[a].Centre;
            return CellPolynomial.Line(a, start, start + axis.Step);
        })];
        Monomial[] used =
        [
            .. law.AllGains.SelectMany(row => row).SelectMany(gain => gain.Terms).Select(term => term.Monomial).Append(Monomial.One)
                .Distinct(),
        ];
        Dictionary<Monomial, CellPolynomial> powers =
            used.ToDictionary(m => m, m => m.Factors.Aggregate(Constant(1), (product, f) => product * s[f]));
        (int, int) degree = (powers.Values.Max(p => p.Degree.First), powers.Values.Max(p => p.Degree.Second));
        powers = powers.ToDictionary(power => power.Key, power => power.Value.Raised(degree));
        CellPolynomial[][] gains = [.. law.AllGains.Select(row => loop.Kept.Select(state =>
            row[state].Terms.Aggregate(Constant(0), (sum, term) => sum + (Constant(term.Coefficient) * powers[term.Monomial]))).ToArray())];
        IEnumerable<int> outputs = Enumerable.Range(0, _outputs);
        return
        [
            .. gains.Select(row => (CellPolynomial[])[.. row, .. outputs.Select(_ => Constant(0))]),
            .. outputs.Select(output => (CellPolynomial[])
            [
                .. Enumerable.Range(0, _states).Select(x =>
                    gains.Index().Aggregate(Slope(output, x), (sum, row) => sum + (Slope(output, _states + row.Index) * row.Item[x]))),
                .. outputs.Select(w => Constant(w == output ? 1 : 0)),
            ]),
        ];

        static CellPolynomial Constant(double value) => (Dyadic)value;

        CellPolynomial Slope(int output, int z)
        {
            var values = new Dyadic[linear.First + 1, linear.Second + 1];
            foreach ((int a, int b) in CellPolynomial.Indices(linear))
            {
                values[a, b] = corner(a, b).Slopes[output][z];
            }

            return new(values);
        }
    }

    /// <summary>Adds one corner's part of a coefficient, times the factorials of the degrees so that nothing is divided.</summary>
    /// <remarks>
    /// The rows R hold a Bernstein coefficient times its binomial β, so the part is β·Rest − (S_xr·R + its transpose) − RᵀS_rr·R/β.
    /// </remarks>
    private void Add(Dyadic[][] sum, Knot knot, Dyadic[][] rows, (int First, int Second) degree, (int I, int J) index)
    {
        double all = Factorial(degree.First) * Factorial(degree.Second);
        double perBinomial =
            Factorial(index.I) * Factorial(degree.First - index.I) * Factorial(index.J) * Factorial(degree.Second - index.J);
        Dyadic S(int i, int j) => knot.Cost[Math.Max(i, j)][Math.Min(i, j)];
        (Dyadic whole, Dyadic half, Dyadic rest) = (all, perBinomial / 2, (Dyadic)all * (all / perBinomial));
        Dyadic[][] g = [.. rows.Select((_, r) => Enumerable.Range(0, sum.Length).Select(i =>
            (i < _states ? -(whole * S(_states + r, i)) : default)
            - (half * rows.Index().Aggregate(default(Dyadic), (dot, row) => dot + (S(_states + r, _states + row.Index) * row.Item[i]))))
                .ToArray())];
        for (int i = 0; i < sum.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Dyadic entry = sum[i][j] + (rest * knot.Rest[i][j]);
                for (int r = 0; r < rows.Length; r++)
                {
                    entry += (g[r][i] * rows[r][j]) + (rows[r][i] * g[r][j]);
                }

                sum[i][j] = entry;
            }
        }
    }

    /// <param name="Cost">S, as a lower triangle.</param>
    /// <param name="Rest">The diagonal blocks λ²P − S_xx and τ, as a lower triangle.</param>
    /// <param name="Slopes">JΔφ, as a function of [x; Δu].</param>
    private sealed record Knot(Dyadic[][] Cost, Dyadic[][] Rest, Dyadic[][] Slopes);
}
