using KoopmanDsl.Model;
using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Polynomials in the centred s that are fitted to values at points of a box.</summary>
/// <param name="Grid">The box.</param>
/// <param name="Monomials">The terms.</param>
/// <param name="Coefficients">A row for each term, and a column for each value.</param>
internal sealed record ScheduleFit(ScheduleGrid Grid, IReadOnlyList<Monomial> Monomials, Matrix<double> Coefficients)
{
    /// <param name="grid">The box, at whose knots the values are.</param>
    /// <param name="values">For each knot.</param>
    /// <param name="degree">The highest total degree.</param>
    /// <param name="weights">Of each knot's errors. Null is equal ones.</param>
    public static ScheduleFit Of(ScheduleGrid grid, IReadOnlyList<double[]> values, int degree, double[]? weights = null)
    {
        IReadOnlyList<Monomial> monomials = Monomial.All(grid.Axes.Count, 0, degree);
        double[][] points = [.. grid.Points.Select(grid.Centred)];
        double Weight(int knot) => weights?[knot] ?? 1;
        double Reach(int m) => monomials[m].Evaluate(points[^1]);
        Matrix<double> terms =
            Matrix<double>.Build.Dense(points.Length, monomials.Count, (k, m) => Weight(k) * monomials[m].Evaluate(points[k]) / Reach(m));
        Matrix<double> fit =
            terms.QR().Solve(Matrix<double>.Build.Dense(points.Length, values[0].Length, (k, i) => Weight(k) * values[k][i]));
        fit.CoerceZero(LawThresholds.ZeroCoefficient * fit.FrobeniusNorm());
        return new(grid, monomials, fit.MapIndexed((m, _, value) => value / Reach(m)));
    }

    /// <summary>The values at a grid's knots of a polynomial that lies on or just above these.</summary>
    public static double[] Envelope(ScheduleGrid grid, double[] least, int degree)
    {
        double[] weights = [.. least.Select(_ => 1.0)], smooth = least;
        for (int round = 0; round < 16; round++)
        {
            ScheduleFit fit = Of(grid, [.. least.Select(value => (double[])[value])], degree, weights);
            smooth = [.. grid.Points.Select(point => fit.At(point)[0])];
            weights = [.. weights.Select((weight, i) => smooth[i] < least[i] ? LawThresholds.EnvelopeGrowth * weight : weight)];
        }

        double shortfall = least.Zip(smooth, (wanted, got) => wanted - got).Max();
        return [.. smooth.Select(value => value + Math.Max(shortfall, 0))];
    }

    public double[] At(double[] point) =>
        Coefficients.LeftMultiply(Vector<double>.Build.DenseOfEnumerable(Monomials.Select(m => m.Evaluate(Grid.Centred(point))))).ToArray();

    public Polynomial Polynomial(int index) => new(Monomials.Zip(Coefficients.Column(index)));
}

/// <summary>A matrix of polynomials in the centred s.</summary>
/// <param name="Rows">How many it has.</param>
/// <param name="Fit">Its entries, column by column.</param>
internal sealed record MatrixFit(int Rows, ScheduleFit Fit)
{
    public int Degree => Fit.Monomials[^1].Degree;

    /// <summary>The fit of the lowest degree that is close to the matrix at each knot of a grid, or else of the highest.</summary>
    public static MatrixFit Of(ScheduleGrid grid, IReadOnlyList<Matrix<double>> matrices, double tolerance)
    {
        double[] weights = [.. matrices.Select(matrix => 1 / matrix.FrobeniusNorm())];
        for (int degree = 0; ; degree++)
        {
            var fit = new MatrixFit(
                matrices[0].RowCount, ScheduleFit.Of(grid, [.. matrices.Select(m => m.ToColumnMajorArray())], degree, weights));
            if (degree == (grid.Axes.Count == 1 ? 6 : 2)
                || grid.Points.Select((point, k) => weights[k] * (fit.At(point) - matrices[k]).FrobeniusNorm()).Max() < tolerance)
            {
                return fit;
            }
        }
    }

    public static MatrixFit Constant(ScheduleGrid grid, Matrix<double> matrix) =>
        new(matrix.RowCount, new(grid, [Monomial.One], Matrix<double>.Build.DenseOfRowArrays(matrix.ToColumnMajorArray())));

    public Matrix<double> At(double[] point) => Matrix<double>.Build.Dense(Rows, Fit.Coefficients.ColumnCount / Rows, Fit.At(point));

    public EquatableArray<EquatableArray<Polynomial>> Polynomials() => [.. Enumerable.Range(0, Rows).Select(row =>
        new EquatableArray<Polynomial>(
            [.. Enumerable.Range(0, Fit.Coefficients.ColumnCount / Rows).Select(j => Fit.Polynomial((j * Rows) + row))]))];
}

/// <summary>A <see cref="LocalLaw"/> at every s.</summary>
internal sealed record GainSchedule(MatrixFit Gains, MatrixFit Feedforward, MatrixFit Conditioning)
{
    public LocalLaw At(double[] point) => new(Gains.At(point), Feedforward.At(point), Conditioning.At(point));
}
