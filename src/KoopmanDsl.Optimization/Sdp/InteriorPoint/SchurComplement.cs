using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Mᵢⱼ = Fᵢ•X⁻¹FⱼY and its Cholesky factor. One thread sums each row, so the result does not depend on their number.</summary>
internal sealed class SchurComplement
{
    private const int RowsPerTask = 8;

    private readonly Constraints constraints;
    private readonly BlockAlgebra algebra;
    private readonly MatrixView matrix;
    private readonly VectorView floors;
    private readonly SchurRow?[] workers;
    private readonly bool[] frozen;

    /// <summary>The pieces of each variable, as linked lists that end in -1.</summary>
    private readonly int[] firstPiece, nextPiece;
    private readonly double work;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SchurComplement(Constraints constraints, BlockAlgebra algebra)
    {
        this.constraints = constraints;
        this.algebra = algebra;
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
            work += (double)SchurRow.IndexedCost * (constraints.Pieces[constraints.PieceEnds[piece.Block] - 1].End - piece.Start);
        }
    }

    /// <summary>Forms and factors M, leaving out each variable whose pivot falls to <paramref name="floor"/> times its diagonal entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(VectorView slackInverse, VectorView dual, double floor, double shift)
    {
        algebra.Processor.For((matrix.Rows + RowsPerTask - 1) / RowsPerTask, work, (task, thread) => SumRows(task, thread, slackInverse, dual));
        constraints.DenseRows.AddSchur(algebra.Processor, matrix, slackInverse, dual);
        for (int i = 0; i < matrix.Rows; i++)
        {
            floors[i] = frozen[i] ? double.PositiveInfinity : floor * Math.Abs(matrix[i, i]);
            matrix[i, i] *= 1 + shift;
        }

        Cholesky.Factor(algebra.Processor, matrix, floors);
    }

    /// <summary>x = M⁻¹x, with 0 for each variable that was left out.</summary>
    public void Solve(VectorView x) => Cholesky.Solve(matrix, x);

    public bool WasLeftOut(int variable) => double.IsPositiveInfinity(matrix[variable, variable]);

    /// <summary>Leaves a variable out of every later factor, so that it keeps its value.</summary>
    public void Freeze(int variable) => frozen[variable] = true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumRows(int task, int thread, VectorView slackInverse, VectorView dual)
    {
        SchurRow worker = workers[thread] ??= NewWorker();
        for (int i = task * RowsPerTask; i < Math.Min(matrix.Rows, (task + 1) * RowsPerTask); i++)
        {
            matrix.Row(i, i).Clear();
            for (int piece = firstPiece[i]; piece >= 0; piece = nextPiece[piece])
            {
                worker.Add(matrix.Row(i), piece, slackInverse, dual);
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
