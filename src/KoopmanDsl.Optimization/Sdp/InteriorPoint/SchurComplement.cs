using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Mᵢⱼ = Fᵢ•X⁻¹FⱼY. One thread sums each row, so the result does not depend on their number.</summary>
internal sealed class SchurComplement
{
    private const int RowsPerTask = 8;

    private readonly Constraints _constraints;
    private readonly BlockAlgebra _algebra;
    private readonly Iterate _point;
    private readonly MatrixView _matrix;
    private readonly SchurRow?[] _workers;

    /// <summary>The pieces of each variable, as linked lists that end in -1.</summary>
    private readonly int[] _firstPiece, _nextPiece;
    private readonly double _sumWork;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SchurComplement(Constraints constraints, BlockAlgebra algebra, Iterate point)
    {
        _constraints = constraints;
        _algebra = algebra;
        _point = point;
        _matrix = algebra.Arena.Matrix(constraints.Variables, constraints.Variables);
        _workers = new SchurRow[algebra.Processor.Threads];
        _firstPiece = new int[constraints.Variables];
        _nextPiece = new int[constraints.Pieces.Length];
        Array.Fill(_firstPiece, -1);
        for (int index = _nextPiece.Length - 1; index >= 0; index--)
        {
            Piece piece = constraints.Pieces[index];
            _nextPiece[index] = _firstPiece[piece.Variable];
            _firstPiece[piece.Variable] = index;
            _sumWork += (double)SchurRow.IndexedCost * (constraints.Pieces[constraints.PieceEnds[piece.Block] - 1].End - piece.Start);
        }
    }

    /// <summary>The upper triangle of M, until a factorisation overwrites it.</summary>
    public MatrixView Matrix => _matrix;

    /// <summary>About what forming and factoring M costs, in multiplications of a matrix product.</summary>
    public double Work => _sumWork + (_matrix.Rows / 6.0 + _constraints.DenseRows.Count / 2.0) * _matrix.Rows * _matrix.Rows;

    public void Form()
    {
        _algebra.Processor.For((_matrix.Rows + RowsPerTask - 1) / RowsPerTask, _sumWork, SumRows);
        _constraints.DenseRows.AddSchur(_algebra.Processor, _matrix, _point.SlackInverse, _point.Dual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumRows(int task, int thread)
    {
        SchurRow worker = _workers[thread] ??= NewWorker();
        for (int i = task * RowsPerTask; i < Math.Min(_matrix.Rows, (task + 1) * RowsPerTask); i++)
        {
            _matrix.Row(i, i).Clear();
            for (int piece = _firstPiece[i]; piece >= 0; piece = _nextPiece[piece])
            {
                worker.Add(_matrix.Row(i), piece, _point.SlackInverse, _point.Dual);
            }
        }
    }

    private SchurRow NewWorker()
    {
        // The arena serves one thread at a time.
        lock (_workers)
        {
            return new SchurRow(_constraints, _algebra);
        }
    }
}
