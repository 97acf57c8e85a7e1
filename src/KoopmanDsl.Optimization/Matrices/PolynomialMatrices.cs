using KoopmanDsl.Symbolics.Polynomials;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>Floating-point arithmetic on matrices of polynomials, held as arrays of rows.</summary>
internal static class PolynomialMatrices
{
    public static Polynomial[][] ToPolynomials(this Matrix<double> matrix) =>
        [.. matrix.ToRowArrays().Select(row => row.Select(Polynomial.Constant).ToArray())];

    public static Polynomial[][] Times(this Polynomial[][] left, Polynomial[][] right) =>
        [.. left.Select(row =>
            right[0].Select((_, column) => Polynomial.Sum(row.Select((entry, k) => entry * right[k][column]))).ToArray())];

    public static Polynomial[][] Plus(this Polynomial[][] left, Polynomial[][] right) =>
        [.. left.Zip(right, (a, b) => a.Zip(b, (x, y) => x + y).ToArray())];

    /// <summary>K(z)·z.</summary>
    public static Polynomial[] TimesVariables(this Polynomial[][] matrix) =>
        [.. matrix.Select(row => Polynomial.Sum(row.Select((entry, column) => entry * Polynomial.Variable(column))))];
}
