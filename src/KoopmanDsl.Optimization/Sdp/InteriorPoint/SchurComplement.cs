using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Mᵢⱼ = Fᵢ•X⁻¹FⱼY and its Cholesky factor. One thread sums each row, so the result does not depend on their number.</summary>
internal sealed class SchurComplement
{
    private const int RowsPerTask = 8;

    // Shifts and pivots are shares of their diagonal entry.
    private const double SuspectPivot = 1e-11, SmallestShift = 4e-15, LargestShift = 1e-9;

    private readonly Constraints constraints;
    private readonly BlockAlgebra algebra;
    private readonly Iterate point;
    private readonly MatrixView matrix;
    private readonly VectorView floors;
    private readonly SchurRow?[] workers;
    private readonly bool[] frozen;

    /// <summary>The pieces of each variable, as linked lists that end in -1.</summary>
    private readonly int[] firstPiece, nextPiece;
    private readonly double sumWork;
    private double shift = SmallestShift;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SchurComplement(Constraints constraints, BlockAlgebra algebra, Iterate point)
    {
        this.constraints = constraints;
        this.algebra = algebra;
        this.point = point;
        matrix = algebra.Arena.Matrix(constraints.Variables, constraints.Variables);
        floors = algebra.Arena.Vector(constraints.Variables);
        workers = new SchurRow[algebra.Processor.Threads];
        frozen = new bool[constraints.Variables];
        firstPiece = new int[constraints.Variables];
        nextPiece = new int[constraints.Pieces.Length];
        Array.Fill(firstPiece, -1);
        for (int index = nextPiece.Length - 1; index >= 0; index--)
        {
            Piece piece = constraints.Pieces[index];
            nextPiece[index] = firstPiece[piece.Variable];
            firstPiece[piece.Variable] = index;
            sumWork += (double)SchurRow.IndexedCost * (constraints.Pieces[constraints.PieceEnds[piece.Block] - 1].End - piece.Start);
        }
    }

    /// <summary>About what forming and factoring M costs, in multiplications of a matrix product.</summary>
    public double Work => sumWork + (matrix.Rows / 6.0 + constraints.DenseRows.Count / 2.0) * matrix.Rows * matrix.Rows;

    /// <summary>Leaves out every variable that may depend on those before it, for <see cref="Dependencies"/> to examine.</summary>
    public void FactorAtStart() => TryFactor(0, SuspectPivot);

    /// <summary>
    /// Near a degenerate optimum M is singular to rounding. Its diagonal is then raised by as little as lets the factorisation through.
    /// </summary>
    public void Factor(CancellationToken cancellation)
    {
        while (!TryFactor(shift, shift / 10) && shift < LargestShift)
        {
            cancellation.ThrowIfCancellationRequested();
            shift *= 20;
        }
    }

    /// <summary>x = M⁻¹x, with 0 for each variable that was left out.</summary>
    public void Solve(VectorView x) => Cholesky.Solve(matrix, x);

    public bool WasLeftOut(int variable) => double.IsPositiveInfinity(matrix[variable, variable]);

    /// <summary>Leaves a variable out of every later factor, so that it keeps its value.</summary>
    public void Freeze(int variable) => frozen[variable] = true;

    /// <summary>Forms and factors M. False if a pivot fell to the floor, which leaves its variable out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFactor(double raise, double floor)
    {
        algebra.Processor.For((matrix.Rows + RowsPerTask - 1) / RowsPerTask, sumWork, SumRows);
        constraints.DenseRows.AddSchur(algebra.Processor, matrix, point.SlackInverse, point.Dual);
        for (int i = 0; i < matrix.Rows; i++)
        {
            floors[i] = frozen[i] ? double.PositiveInfinity : floor * Math.Abs(matrix[i, i]);
            matrix[i, i] *= 1 + raise;
        }

        Cholesky.Factor(algebra.Processor, matrix, floors);
        bool complete = true;
        for (int i = 0; i < matrix.Rows; i++)
        {
            complete &= frozen[i] || !WasLeftOut(i);
        }

        return complete;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumRows(int task, int thread)
    {
        SchurRow worker = workers[thread] ??= NewWorker();
        for (int i = task * RowsPerTask; i < Math.Min(matrix.Rows, (task + 1) * RowsPerTask); i++)
        {
            matrix.Row(i, i).Clear();
            for (int piece = firstPiece[i]; piece >= 0; piece = nextPiece[piece])
            {
                worker.Add(matrix.Row(i), piece, point.SlackInverse, point.Dual);
            }
        }
    }

    private SchurRow NewWorker()
    {
        // The arena serves one thread at a time.
        lock (workers)
        {
            return new SchurRow(constraints, algebra);
        }
    }
}
