using System.Runtime.CompilerServices;
using KoopmanDsl.Optimization.Dense;
using KoopmanDsl.Optimization.Sdp.Presolve;

namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>
/// One thread's means to add a piece of Fᵢ to row i of the Schur complement: Mᵢⱼ += Fⱼ•G for j ≥ i, with G the symmetric part of X⁻¹FᵢY.
/// Only the s rows in which the piece has entries matter. With P those rows of X⁻¹ and T those of FᵢY/2, G = PᵀT + TᵀP.
/// </summary>
internal sealed unsafe class SchurRow(Constraints constraints, BlockAlgebra algebra)
{
    /// <summary>How many multiplications of a matrix product take the time of one that follows an index.</summary>
    public const int IndexedCost = 12;

    private readonly BlockLayout _layout = algebra.Layout;
    private readonly int[] _slotOfRow = new int[algebra.Layout.LargestOrder];
    private readonly int[] _support = new int[algebra.Layout.LargestOrder];

    /// <summary>P, T and P again, so that G is one product of two overlapping views.</summary>
    private readonly MatrixView _stack = algebra.Arena.Matrix(3 * algebra.Layout.LargestOrder, algebra.Layout.LargestOrder);
    private readonly VectorView _product = algebra.Arena.Vector(algebra.Layout.LargestOrder * algebra.Layout.LargestOrder);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(VectorView row, int pieceIndex, VectorView slackInverse, VectorView dual)
    {
        Piece piece = constraints.Pieces[pieceIndex];
        int order = _layout.Order(piece.Block), offset = _layout.Position(piece.Block, 0, 0), endPiece = constraints.PieceEnds[piece.Block];

        // Shifted so that the block's positions fall on the buffer.
        VectorView g = _product.Slice(-offset, _layout.Length);
        if (order == 1)
        {
            g[offset] = slackInverse[offset] * constraints.Coefficients[piece.Start].Weight * dual[offset];
            constraints.AddProducts(row, g, pieceIndex, endPiece);
            return;
        }

        int size = Stack(piece, _layout.Block(slackInverse, piece.Block), _layout.Block(dual, piece.Block));
        int first = piece.FirstRowOnwards, width = order - first;
        MatrixView left = _stack.Slice(0, first, 2 * size, width), right = _stack.Slice(size, first, 2 * size, width);
        long wanted = constraints.Pieces[endPiece - 1].End - piece.Start;
        if (wanted * IndexedCost < width * (width + 16L) / 2)
        {
            AddEntryByEntry(row, constraints.Pieces.AsSpan(pieceIndex..endPiece), size);
        }
        else
        {
            MatrixView corner = _layout.Block(g, piece.Block).Trailing(first);
            MatrixProduct.Multiply(algebra.Processor.OneThread, corner, 1, left, right, ProductOptions.Symmetric);
            constraints.AddProducts(row, g, pieceIndex, endPiece);
        }
    }

    /// <summary>Computes only the entries of G that the later pieces meet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddEntryByEntry(VectorView row, ReadOnlySpan<Piece> pieces, int size)
    {
        nint stride = _stack.Stride;
        foreach (ref readonly Piece piece in pieces)
        {
            double sum = 0;
            foreach (ref readonly Coefficient coefficient in constraints.Of(piece))
            {
                double entry = 0;
                double* p = _stack.Data + coefficient.Row, t = _stack.Data + size * stride + coefficient.Column;
                for (int k = size; k > 0; k--, p += 2 * stride, t += 2 * stride)
                {
                    entry += *p * *t + p[stride] * t[stride];
                }

                sum += coefficient.Weight * entry;
            }

            row[piece.Variable] += sum;
        }
    }

    /// <summary>Fills the stack and returns s.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Stack(in Piece piece, MatrixView slackInverse, MatrixView dual)
    {
        int size = 0;
        foreach (ref readonly Coefficient coefficient in constraints.Of(piece))
        {
            size = Include(coefficient.Column, Include(coefficient.Row, size));
        }

        MatrixView rows = _stack.Slice(0, 0, 3 * size, dual.Rows);
        for (int slot = 0; slot < size; slot++)
        {
            rows.Row(slot).CopyFrom(slackInverse.Row(_support[slot]));
            rows.Row(size + slot).Clear();
            rows.Row(2 * size + slot).CopyFrom(rows.Row(slot));
        }

        foreach (ref readonly Coefficient coefficient in constraints.Of(piece))
        {
            rows.Row(size + _slotOfRow[coefficient.Row]).Add(coefficient.Weight / 4, dual.Row(coefficient.Column));
            rows.Row(size + _slotOfRow[coefficient.Column]).Add(coefficient.Weight / 4, dual.Row(coefficient.Row));
        }

        return size;
    }

    /// <summary>Adds a row to the support, a sparse set: a slot counts only if it points back, so nothing needs clearing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Include(int row, int size)
    {
        if (_slotOfRow[row] < size && _support[_slotOfRow[row]] == row)
        {
            return size;
        }

        _slotOfRow[row] = size;
        _support[size] = row;
        return size + 1;
    }
}
