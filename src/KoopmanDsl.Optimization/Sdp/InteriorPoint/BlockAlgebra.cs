using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>Arithmetic on the block-diagonal matrices of one layout. A result must not be an operand.</summary>
internal sealed class BlockAlgebra(BlockLayout layout, Processor processor, Arena arena)
{
    private readonly VectorView _scratch = arena.Vector(layout.Length);

    public BlockLayout Layout => layout;

    public Processor Processor => processor;

    public Arena Arena => arena;

    public VectorView NewMatrix() => arena.Vector(layout.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddIdentity(VectorView matrix, double factor)
    {
        for (int block = 0; block < layout.Blocks; block++)
        {
            for (int i = 0; i < layout.Order(block); i++)
            {
                matrix[layout.Position(block, i, i)] += factor;
            }
        }
    }

    /// <summary>result = the symmetric part of left · middle · right.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SymmetricProduct(VectorView result, VectorView left, VectorView middle, VectorView right)
    {
        for (int block = 0; block < layout.SquareBlocks; block++)
        {
            MatrixView partial = layout.Block(_scratch, block), product = layout.Block(result, block);
            MatrixProduct.Multiply(processor, partial, 1, layout.Block(middle, block), layout.Block(right, block), ProductOptions.None);
            MatrixProduct.Multiply(processor, product, 1, layout.Block(left, block), partial, ProductOptions.None);
            product.Symmetrize();
        }

        for (int i = layout.ScalarOffset; i < result.Length; i++)
        {
            result[i] = left[i] * middle[i] * right[i];
        }
    }

    /// <summary>Writes each square block's Cholesky factor and copies the scalars. False unless the matrix is positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(VectorView factor, VectorView matrix)
    {
        factor.CopyFrom(matrix);
        bool definite = true;
        for (int i = layout.ScalarOffset; i < matrix.Length; i++)
        {
            definite &= matrix[i] > 0;
        }

        for (int block = 0; definite && block < layout.SquareBlocks; block++)
        {
            definite = Cholesky.Factor(processor, layout.Block(factor, block));
        }

        return definite;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Invert(VectorView inverse, VectorView factor)
    {
        for (int block = 0; block < layout.SquareBlocks; block++)
        {
            Cholesky.Invert(processor, layout.Block(factor, block), layout.Block(inverse, block), layout.Block(_scratch, block));
        }

        for (int i = layout.ScalarOffset; i < inverse.Length; i++)
        {
            inverse[i] = 1 / factor[i];
        }
    }
}
