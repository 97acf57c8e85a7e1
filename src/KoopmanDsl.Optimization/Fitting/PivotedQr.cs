using KoopmanDsl.Optimization.Matrices;

namespace KoopmanDsl.Optimization.Fitting;

/// <summary>Householder QR that takes the longest remaining column first, and stops when none is longer than a tolerance.</summary>
internal sealed class PivotedQr
{
    private const int ParallelValues = 1 << 18;

    // R on and above the diagonal. Below it, the reflections' vectors without their leading 1.
    private readonly double[][] _columns;
    private readonly List<double> _taus = [];

    /// <summary>Factors columns of equal length, in place.</summary>
    public PivotedQr(double[][] columns, double tolerance, CancellationToken cancellation = default)
    {
        _columns = columns;
        Order = [.. Enumerable.Range(0, columns.Length)];
        double[] remaining = [.. columns.Select(column => VectorOps.Norm(column))];
        for (int k = 0; k < columns.Length && k < columns[0].Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            int pivot = Array.IndexOf(remaining, remaining.Skip(k).Max(), k);
            if (remaining[pivot] <= tolerance)
            {
                break;
            }

            (columns[k], columns[pivot]) = (columns[pivot], columns[k]);
            (Order[k], Order[pivot]) = (Order[pivot], Order[k]);
            Eliminate(k, remaining[pivot], remaining);
        }
    }

    public int Rank => _taus.Count;

    /// <summary>The original index of each column of R.</summary>
    public int[] Order { get; }

    /// <summary>A column of R, down to the diagonal or the rank.</summary>
    public ReadOnlySpan<double> Column(int index) => _columns[index].AsSpan(0, Math.Min(index + 1, Rank));

    public void MultiplyByQTransposed(Span<double> vector)
    {
        for (int k = 0; k < Rank; k++)
        {
            Reflect(k, vector);
        }
    }

    public void MultiplyByQ(Span<double> vector)
    {
        for (int k = Rank - 1; k >= 0; k--)
        {
            Reflect(k, vector);
        }
    }

    /// <summary>Solves with the leading triangle of R, in place.</summary>
    public void Solve(Span<double> vector)
    {
        for (int k = Rank - 1; k >= 0; k--)
        {
            vector[k] /= _columns[k][k];
            VectorOps.AddScaled(-vector[k], _columns[k].AsSpan(0, k), vector);
        }
    }

    /// <summary>Solves with the transpose of the leading triangle of R, in place.</summary>
    public void SolveTransposed(Span<double> vector)
    {
        for (int k = 0; k < Rank; k++)
        {
            vector[k] = (vector[k] - VectorOps.Dot(_columns[k].AsSpan(0, k), vector)) / _columns[k][k];
        }
    }

    private void Eliminate(int k, double length, double[] remaining)
    {
        double[] pivot = _columns[k];
        double beta = -Math.CopySign(length, pivot[k]);
        _taus.Add((beta - pivot[k]) / beta);
        VectorOps.Scale(1 / (pivot[k] - beta), pivot.AsSpan(k + 1));
        pivot[k] = beta;

        int parts = (long)(_columns.Length - k) * (pivot.Length - k) < ParallelValues ? 1 : Environment.ProcessorCount;
        if (parts == 1)
        {
            ReflectColumns(0);
        }
        else
        {
            Parallel.For(0, parts, ReflectColumns);
        }

        void ReflectColumns(int part)
        {
            for (int j = k + 1 + part; j < _columns.Length; j += parts)
            {
                Reflect(k, _columns[j]);
                remaining[j] = VectorOps.Norm(_columns[j].AsSpan(k + 1));
            }
        }
    }

    private void Reflect(int k, Span<double> vector)
    {
        ReadOnlySpan<double> tail = _columns[k].AsSpan(k + 1);
        double step = _taus[k] * (vector[k] + VectorOps.Dot(tail, vector[(k + 1)..]));
        vector[k] -= step;
        VectorOps.AddScaled(-step, tail, vector[(k + 1)..]);
    }
}
