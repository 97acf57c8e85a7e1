namespace KoopmanDsl.Optimization.Fitting;

/// <summary>Of the solutions to the leading rows of a rank-deficient QR, finds the one with the least Σ (unit · coefficient)².</summary>
internal sealed class ShortestSolution
{
    private readonly int[] _unknowns;
    private readonly double[] _units;
    private readonly PivotedQr _transposed;

    /// <summary>Takes the factorisation of regressors that were divided by <paramref name="norms"/>.</summary>
    public ShortestSolution(PivotedQr qr, double[] norms, double[] units, CancellationToken cancellation)
    {
        _units = units;

        // Householder QR keeps the accuracy of rows of very different sizes when the largest come first.
        int[] positions = [.. Enumerable.Range(0, norms.Length).OrderByDescending(j => norms[qr.Order[j]] / units[qr.Order[j]])];
        _unknowns = [.. positions.Select(j => qr.Order[j])];
        double[][] equations = [.. Enumerable.Range(0, qr.Rank).Select(_ => new double[norms.Length])];
        for (int j = 0; j < positions.Length; j++)
        {
            ReadOnlySpan<double> column = qr.Column(positions[j]);
            for (int i = 0; i < column.Length; i++)
            {
                equations[i][j] = column[i] * norms[_unknowns[j]] / units[_unknowns[j]];
            }
        }

        _transposed = new(equations, tolerance: 0, cancellation);
    }

    /// <summary>The coefficients for a target b, given Qᵀb.</summary>
    public double[] For(double[] projection)
    {
        double[] scaled = new double[_unknowns.Length], coefficients = new double[_unknowns.Length];
        for (int i = 0; i < _transposed.Rank; i++)
        {
            scaled[i] = projection[_transposed.Order[i]];
        }

        _transposed.SolveTransposed(scaled);
        _transposed.MultiplyByQ(scaled);
        for (int j = 0; j < scaled.Length; j++)
        {
            coefficients[_unknowns[j]] = scaled[j] / _units[_unknowns[j]];
        }

        return coefficients;
    }
}
