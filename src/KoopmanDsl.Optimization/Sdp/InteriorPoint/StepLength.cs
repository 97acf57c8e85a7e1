using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>How far a positive definite matrix can follow a change before it leaves the cone.</summary>
internal sealed unsafe class StepLength(BlockAlgebra algebra)
{
    /// <summary>Up to this order, one trial factorisation is much cheaper than an eigenvalue, and clears most blocks.</summary>
    private const int TrialOrder = 40;

    private readonly BlockLayout _layout = algebra.Layout;
    private readonly Lanczos _lanczos = new(algebra.Layout.LargestOrder, algebra.Arena);
    private readonly VectorView _trial = algebra.Arena.Vector(TrialOrder * TrialOrder);

    /// <summary>The largest α ≤ <paramref name="limit"/> with matrix + α·change ⪰ 0, to about three digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToBoundary(VectorView matrix, VectorView factor, VectorView change, double limit)
    {
        double step = limit;
        for (int i = _layout.ScalarOffset; i < matrix.Length; i++)
        {
            if (matrix[i] + step * change[i] < 0)
            {
                step = -matrix[i] / change[i];
            }
        }

        for (int block = 0; block < _layout.SquareBlocks; block++)
        {
            int order = _layout.Order(block), offset = _layout.Position(block, 0, 0), length = order * order;
            if (order <= TrialOrder)
            {
                _trial.Slice(0, length).SetSum(matrix.Slice(offset, length), step, change.Slice(offset, length));
                if (Cholesky.Factor(algebra.Processor, new MatrixView(_trial.Data, order, order, order)))
                {
                    continue;
                }
            }

            step = -1 / _lanczos.SmallestEigenvalue(_layout.Block(change, block), _layout.Block(factor, block), -1 / step);
        }

        return step;
    }
}
