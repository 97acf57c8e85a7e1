using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>
/// Where a block-diagonal matrix lies in one vector: both triangles of each square block, then every block of order 1.
/// The dot product of two such vectors is the matrices' inner product.
/// </summary>
internal sealed unsafe class BlockLayout
{
    private readonly int[] _orders;
    private readonly int[] _offsets;

    /// <param name="orders">The order of each block. Those of order 1 come last.</param>
    public BlockLayout(int[] orders)
    {
        _orders = orders;
        _offsets = new int[orders.Length + 1];
        for (int block = 0; block < orders.Length; block++)
        {
            _offsets[block + 1] = _offsets[block] + orders[block] * orders[block];
            Dimension += orders[block];
            SquareBlocks += orders[block] > 1 ? 1 : 0;
            LargestOrder = Math.Max(LargestOrder, orders[block]);
        }
    }

    public int Blocks => _orders.Length;

    /// <summary>How many blocks have an order above 1.</summary>
    public int SquareBlocks { get; }

    public int LargestOrder { get; }

    /// <summary>The order of the whole matrix.</summary>
    public int Dimension { get; }

    public int Length => _offsets[^1];

    /// <summary>Where the blocks of order 1 start.</summary>
    public int ScalarOffset => _offsets[SquareBlocks];

    public int Order(int block) => _orders[block];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Position(int block, int row, int column) => _offsets[block] + row * _orders[block] + column;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public MatrixView Block(VectorView matrix, int block) =>
        new(matrix.Data + _offsets[block], _orders[block], _orders[block], _orders[block]);
}
