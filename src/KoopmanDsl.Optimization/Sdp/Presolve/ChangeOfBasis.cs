using KoopmanDsl.Optimization.Dense;
using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>
/// The same problem in the basis in which X is the identity at a given point: each Fᵢ becomes VᵀFᵢV, with V = U⁻¹ and X = UᵀU.
/// Scaling rows evens out sizes that differ along the axes. This does so in any direction, at the price of dense matrices.
/// </summary>
internal sealed class ChangeOfBasis
{
    private readonly SdpProblem _problem;
    private readonly Arena _arena;

    /// <summary>V and Vᵀ of each square block.</summary>
    private readonly Dictionary<int, (MatrixView Basis, MatrixView Transposed)> _bases = [];

    private ChangeOfBasis(SdpProblem problem, Arena arena) => (_problem, _arena) = (problem, arena);

    /// <summary>Null where the problem is too large or has no square block, or where x is infeasible by more than rounding.</summary>
    public static ChangeOfBasis? At(double[] x, SdpProblem problem, Arena arena)
    {
        double entries = (x.Length + 1) * problem.BlockSizes.Sum(size => size > 1 ? size * (size + 1.0) / 2 : 0);
        var change = new ChangeOfBasis(problem, arena);
        return entries is > 0 and <= MostDenseEntries && entries * x.Length <= MostDenseWork
            && problem.Entries.All(entry => Math.Abs(entry.Value) < LargestScale)
            && problem.Entries.Where(change.IsSquare).GroupBy(entry => entry.Block).All(block => change.FindBasis(block, x))
            ? change
            : null;
    }

    /// <summary>The problem in the new basis. It has the same x.</summary>
    public SdpProblem Apply()
    {
        List<SdpEntry> entries = [.. _problem.Entries.Where(entry => !IsSquare(entry))];
        foreach (var part in _problem.Entries.Where(IsSquare).GroupBy(entry => (entry.Matrix, entry.Block)))
        {
            MatrixView basis = _bases[part.Key.Block].Basis, matrix = _arena.Matrix(basis.Rows, basis.Rows);
            foreach (SdpEntry entry in part)
            {
                matrix[entry.Row, entry.Column] = matrix[entry.Column, entry.Row] += entry.Value;
            }

            Transform(matrix, basis);
            for (int row = 0; row < matrix.Rows; row++)
            {
                for (int column = row; column < matrix.Rows; column++)
                {
                    entries.Add(new(part.Key.Matrix, part.Key.Block, row, column, matrix[row, column]));
                }
            }
        }

        return _problem with { Entries = entries };
    }

    /// <summary>Whether the square blocks of the problem as it was given hold at x, but for rounding.</summary>
    public bool IsFeasible(double[] x) => At(x, _problem, _arena) is not null;

    /// <summary>A block of Y in the basis of the problem as it was given: V Y Vᵀ.</summary>
    public unsafe double[] OriginalDual(double[] dual, int block)
    {
        if (_bases.TryGetValue(block, out var pair))
        {
            int order = pair.Basis.Rows;
            fixed (double* numbers = dual)
            {
                Transform(new(numbers, order, order, order), pair.Transposed);
            }
        }

        return dual;
    }

    /// <summary>A = SᵀAS.</summary>
    private static void Transform(MatrixView a, MatrixView s)
    {
        using var scratch = new PackingBuffer<double>(a.Rows * a.Rows);
        MatrixView half = scratch.AsMatrix(a.Rows, a.Rows);
        MatrixProduct.Multiply(Processor.Default, half, 1, a, s, ProductOptions.None);
        MatrixProduct.Multiply(Processor.Default, a, 1, s, half, ProductOptions.TransposeLeft);
        a.Symmetrize();
    }

    private bool IsSquare(SdpEntry entry) => _problem.BlockSizes[entry.Block] > 1;

    private bool FindBasis(IGrouping<int, SdpEntry> block, double[] x)
    {
        int order = _problem.BlockSizes[block.Key];
        MatrixView slack = _arena.Matrix(order, order), basis = _arena.Matrix(order, order), transposed = _arena.Matrix(order, order);
        foreach (SdpEntry entry in block)
        {
            double term = entry.Value * (entry.Matrix == 0 ? -1 : x[entry.Matrix - 1]);
            slack[Math.Min(entry.Row, entry.Column), Math.Max(entry.Row, entry.Column)] +=
                entry.Row == entry.Column ? term + RoundedProduct * order * Math.Abs(term) : term;
        }

        for (int i = 0; i < order; i++)
        {
            // A row that is always zero keeps its unit.
            slack[i, i] = slack[i, i] == 0 ? 1 : slack[i, i];
            transposed[i, i] = 1;
        }

        bool definite = Cholesky.Factor(Processor.Default, slack);
        Triangular.SolveTransposed(Processor.Default, slack, transposed);
        for (int i = 0; i < order * order; i++)
        {
            basis[i / order, i % order] = transposed[i % order, i / order];
        }

        _bases[block.Key] = (basis, transposed);
        return definite && Enumerable.Range(0, order).All(row => basis.Row(row).Norm() < LargestScale);
    }
}
