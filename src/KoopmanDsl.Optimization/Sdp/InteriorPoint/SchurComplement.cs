using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Mᵢⱼ = Fᵢ•X⁻¹FⱼY and its Cholesky factor. One thread sums each row, so the result does not depend on their number.</summary>
internal sealed class SchurComplement
{
    private const int RowsPerTask = 8;

    // Shifts and pivots are shares of their diagonal entry.
    private const double SuspectPivot = 1e-11, SmallestShift = 4e-15, LargestShift = 1e-9;

    private readonly Constraints _constraints;
    private readonly BlockAlgebra _algebra;
    private readonly Iterate _point;
    private readonly MatrixView _matrix;
    private readonly VectorView _floors;
    private readonly SchurRow?[] _workers;
    private readonly bool[] _frozen;

    /// <summary>The pieces of each variable, as linked lists that end in -1.</summary>
    private readonly int[] _firstPiece, _nextPiece;
    private readonly double _sumWork;
    private double _shift = SmallestShift;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SchurComplement(Constraints constraints, BlockAlgebra algebra, Iterate point)
    {
        _constraints = constraints;
        _algebra = algebra;
        _point = point;
        _matrix = algebra.Arena.Matrix(constraints.Variables, constraints.Variables);
        _floors = algebra.Arena.Vector(constraints.Variables);
        _workers = new SchurRow[algebra.Processor.Threads];
        _frozen = new bool[constraints.Variables];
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

    /// <summary>About what forming and factoring M costs, in multiplications of a matrix product.</summary>
    public double Work => _sumWork + (_matrix.Rows / 6.0 + _constraints.DenseRows.Count / 2.0) * _matrix.Rows * _matrix.Rows;

    /// <summary>Leaves out every variable that may depend on those before it, for <see cref="Dependencies"/> to examine.</summary>
    public void FactorAtStart() => TryFactor(0, SuspectPivot);

    /// <summary>
    /// Near a degenerate optimum M is singular to rounding. Its diagonal is then raised by as little as lets the factorisation through.
    /// </summary>
    public void Factor(CancellationToken cancellation)
    {
        while (!TryFactor(_shift, _shift * 0.1) && _shift < LargestShift)
        {
            cancellation.ThrowIfCancellationRequested();
            _shift *= 20;
        }
    }

    /// <summary>x = M⁻¹x, with 0 for each variable that was left out.</summary>
    public void Solve(VectorView x) { Cholesky.Solve(_matrix, x); }

    public bool WasLeftOut(int variable) => double.IsPositiveInfinity(_matrix[variable, variable]);

    /// <summary>Leaves a variable out of every later factor, so that it keeps its value.</summary>
    public void Freeze(int variable) => _frozen[variable] = true;

    /// <summary>Forms and factors M. False if a pivot fell to the floor, which leaves its variable out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor(double raise, double floor)
    {
        _algebra.Processor.For((_matrix.Rows + RowsPerTask - 1) / RowsPerTask, _sumWork, SumRows);
        _constraints.DenseRows.AddSchur(_algebra.Processor, _matrix, _point.SlackInverse, _point.Dual);
        for (int i = 0; i < _matrix.Rows; i++)
        {
            _floors[i] = _frozen[i] ? double.PositiveInfinity : floor * Math.Abs(_matrix[i, i]);
            _matrix[i, i] *= 1 + raise;
        }

        Cholesky.Factor(_algebra.Processor, _matrix, _floors);
        bool complete = true;
        for (int i = 0; i < _matrix.Rows; i++)
        {
            complete &= _frozen[i] || !WasLeftOut(i);
        }

        return complete;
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
