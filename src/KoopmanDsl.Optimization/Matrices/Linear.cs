using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Matrices;

/// <summary>The small matrix operations that synthesis needs beyond MathNet's.</summary>
internal static class Linear
{
    public static Matrix<double> ToMatrix(this double[][] rows) => Matrix<double>.Build.DenseOfRowArrays(rows);

    public static double[][] Scaled(this double[][] rows, double factor) => [.. rows.Select(row => Array.ConvertAll(row, x => x * factor))];

    public static Matrix<double> Identity(int order) => Matrix<double>.Build.DenseIdentity(order);

    public static Matrix<double> Diagonal(IEnumerable<double> entries) => Matrix<double>.Build.DenseOfDiagonalArray([.. entries]);

    public static double SquaredNorm(ReadOnlySpan<double> vector) => VectorOps.Dot(vector, vector);

    /// <summary>‖Mx‖². A row that is shorter than x ends in zeros.</summary>
    public static double SquaredNorm(this double[][] matrix, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (double[] row in matrix)
        {
            double entry = VectorOps.Dot(row, vector);
            sum += entry * entry;
        }

        return sum;
    }

    /// <summary>Mx. A row that is shorter than x ends in zeros.</summary>
    public static double[] Times(this double[][] matrix, ReadOnlySpan<double> vector)
    {
        double[] product = new double[matrix.Length];
        for (int row = 0; row < product.Length; row++)
        {
            product[row] = VectorOps.Dot(matrix[row], vector);
        }

        return product;
    }

    /// <summary>The mean of xxᵀ.</summary>
    public static Matrix<double> SecondMoment(int order, IEnumerable<double[]> vectors)
    {
        double[,] sum = new double[order, order];
        int count = 0;
        foreach (double[] vector in vectors)
        {
            count++;
            for (int i = 0; i < order; i++)
            {
                for (int j = 0; j < order; j++)
                {
                    sum[i, j] += vector[i] * vector[j];
                }
            }
        }

        return Matrix<double>.Build.DenseOfArray(sum) / count;
    }

    /// <summary>The lower-triangular C with CCᵀ = M, or null where M is not numerically positive definite.</summary>
    public static Matrix<double>? CholeskyOrNull(this Matrix<double> matrix)
    {
        try
        {
            return matrix.Cholesky().Factor;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The inverse of a lower-triangular matrix, with exact zeros above its diagonal.</summary>
    public static Matrix<double> LowerInverse(this Matrix<double> lower)
    {
        Matrix<double> inverse = Identity(lower.RowCount);
        for (int row = 0; row < lower.RowCount; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                double sum = inverse[row, column];
                for (int k = column; k < row; k++)
                {
                    sum -= lower[row, k] * inverse[k, column];
                }

                inverse[row, column] = sum / lower[row, row];
            }
        }

        return inverse;
    }

    /// <summary>The inverse of a matrix whose rows are in different units.</summary>
    public static Matrix<double> ScaledInverse(this Matrix<double> matrix)
    {
        Matrix<double> scale = Diagonal(matrix.RowNorms(2).Select(norm => 1 / norm));
        return (scale * matrix).Inverse() * scale;
    }

    /// <summary>The lower-triangular H with HᵀH = FᵀF.</summary>
    public static Matrix<double> LowerFactorOf(Matrix<double> factor)
    {
        int order = factor.ColumnCount;
        Matrix<double> reverse = Matrix<double>.Build.Dense(order, order, (row, column) => row + column == order - 1 ? 1 : 0);
        return (reverse * (factor * reverse).QR().R * reverse).LowerTriangle();
    }

    /// <summary>The square root of a symmetric matrix, with any negative eigenvalue taken as zero.</summary>
    public static Matrix<double> SquareRoot(this Matrix<double> symmetric)
    {
        MathNet.Numerics.LinearAlgebra.Factorization.Evd<double> eigen = symmetric.Evd(Symmetricity.Symmetric);
        return eigen.EigenVectors
            * Diagonal(eigen.EigenValues.Select(value => Math.Sqrt(Math.Max(value.Real, 0))))
            * eigen.EigenVectors.Transpose();
    }
}
