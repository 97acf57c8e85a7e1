using System.Runtime.CompilerServices;
using static KoopmanDsl.Optimization.Sdp.SdpThresholds;

namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>Detects a row or a block in other units than the rest. An entry's share is its size over the largest of its matrix.</summary>
internal static class Unevenness
{
    /// <summary>Whether a row has only faint shares, or a square block has only modest ones or is faint for most variables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsPresent(ReadOnlySpan<Term> terms, BlockPartition partition)
    {
        double[] rowShares = new double[partition.Lines];
        var blocks = new Tally[partition.Layout.SquareBlocks];
        for (int start = 0, end = 0; start < terms.Length; start = end)
        {
            int matrix = terms[start].Matrix;
            double largest = 0;
            for (; end < terms.Length && terms[end].Matrix == matrix; end++)
            {
                largest = double.MaxNative(largest, Math.Abs(terms[end].Value));
            }

            foreach (ref readonly Term term in terms[start..end])
            {
                double share = Math.Abs(term.Value) / largest;
                rowShares[term.Row] = double.MaxNative(rowShares[term.Row], share);
                rowShares[term.Column] = double.MaxNative(rowShares[term.Column], share);
                if (matrix > 0 && partition.Block(term.Row) is var block && block < blocks.Length)
                {
                    blocks[block].Add(matrix, share);
                }
            }
        }

        return Array.Exists(rowShares, share => share is > 0 and < Faint) || Array.Exists(blocks, block => block.IsUneven);
    }

    /// <summary>The variables of a block, which arrive in order.</summary>
    private struct Tally
    {
        private int _variables, _lastVariable, _visible, _lastVisible;
        private double _largestShare;

        public readonly bool IsUneven => _variables > 0 && (_largestShare < Modest || 2 * _visible < _variables);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int matrix, double share)
        {
            _largestShare = double.MaxNative(_largestShare, share);
            if (_lastVariable != matrix)
            {
                (_lastVariable, _variables) = (matrix, _variables + 1);
            }

            if (share >= Faint && _lastVisible != matrix)
            {
                (_lastVisible, _visible) = (matrix, _visible + 1);
            }
        }
    }
}
