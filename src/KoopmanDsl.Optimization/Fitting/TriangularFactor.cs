using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>R of a data matrix X = QR. Its columns have the inner products of X's, so it stands for X in any fit among them.</summary>
internal sealed class TriangularFactor
{
    private readonly double[][] _columns;
    private readonly double[] _norms;

    /// <summary>Takes each column down to its diagonal, and the number of rows of X.</summary>
    public TriangularFactor(double[][] columns, long rows)
    {
        (_columns, Rows) = (columns, rows);
        _norms = [.. columns.Select(column => VectorOps.Norm(column))];
    }

    public long Rows { get; }

    /// <summary>False where the squares of the values overflow.</summary>
    public bool IsFinite => _norms.All(double.IsFinite);

    public int Width => _columns.Length;

    public double Norm(int column) => _norms[column];

    /// <summary>The first entries of a column, divided by a scale.</summary>
    public double[] Column(int column, int length, double scale = 1)
    {
        double[] values = new double[length], source = _columns[column];
        for (int i = 0; i < Math.Min(length, source.Length); i++)
        {
            values[i] = source[i] / scale;
        }

        return values;
    }

    /// <summary>A vector with the length of a fit's residual, and the same inner products with other residuals.</summary>
    public double[] Residual(int target, ReadOnlySpan<int> regressors, ReadOnlySpan<double> coefficients)
    {
        double[] residual = Column(target, Width);
        for (int j = 0; j < regressors.Length; j++)
        {
            VectorOps.AddScaled(-coefficients[j], _columns[regressors[j]], residual);
        }

        return residual;
    }
}
