using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Verification.Tracking;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Design.Tracking;

/// <summary>Bernstein's coefficients on each cell of a grid, in floating point, found from values at sample points.</summary>
internal static class ControlPoints
{
    /// <summary>
    /// Take a matrix polynomial times something that is multilinear between the knots. Each coefficient of that product is a weighted mean
    /// of pairs of a knot and a coefficient of the polynomial. These are the means that have more than one pair.
    /// </summary>
    /// <param name="grid">The cells.</param>
    /// <param name="degree">The polynomial's, in each variable.</param>
    /// <param name="polynomial">Its value at a point.</param>
    public static IEnumerable<(int Knot, double Weight, Matrix<double> Value)[]> Of(
        ScheduleGrid grid, int degree, Func<double[], Matrix<double>> polynomial)
    {
        Matrix<double> fromValues = Matrix<double>.Build
            .Dense(degree + 1, degree + 1, (at, b) =>
                SpecialFunctions.Binomial(degree, b) * Math.Pow((double)at / degree, b) * Math.Pow(1 - ((double)at / degree), degree - b))
            .Inverse();
        int[] axes = [.. Enumerable.Range(0, grid.Axes.Count)];
        foreach (int first in Enumerable.Range(0, grid.Knots).Where(knot => axes.All(a => grid.Position(knot, a) < grid.Axes[a].Cells)))
        {
            ScheduleGrid Cell(int cells) =>
                new([.. axes.Select(a => new GridAxis(0, grid.Point(first)[a], grid.Axes[a].Step / cells, cells))]);
            (ScheduleGrid own, ScheduleGrid product, ScheduleGrid corners) = (Cell(degree), Cell(degree + 1), Cell(1));
            Matrix<double>[] values = [.. own.Points.Select(polynomial)];
            foreach (int a in axes)
            {
                values = [.. values.Select((_, k) => Enumerable.Range(0, degree + 1)
                    .Select(at => fromValues[own.Position(k, a), at] * values[k + ((at - own.Position(k, a)) * own.Stride(a))]).Sum())];
            }

            foreach (double[] point in product.Points.Where((_, c) => axes.Any(a => product.Position(c, a) % (degree + 1) != 0)))
            {
                int c = product.Around(point).MaxBy(corner => corner.Weight).Knot;
                yield return [.. corners.Around(point).Where(corner => corner.Weight > ProofThresholds.NoWeight).Select(corner => (
                    first + axes.Sum(a => corners.Position(corner.Knot, a) * grid.Stride(a)),
                    corner.Weight,
                    values[axes.Sum(a => (product.Position(c, a) - corners.Position(corner.Knot, a)) * own.Stride(a))]))];
            }
        }
    }
}
