using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Episodes;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>
/// A whole run in a bounded number of rows. Each is the mean of a group, and the groups double whenever they are too many.
/// </summary>
internal sealed class Sketch(int inputs, int outputs)
{
    private const int MostRows = 2048;

    // The inputs, the outputs, and the position.
    private readonly List<double>[] _columns = [.. Enumerable.Range(0, inputs + outputs + 1).Select(_ => new List<double>())];
    private readonly double[] _sums = new double[inputs + outputs + 1];
    private readonly HashSet<int> _starts = [];
    private long _summed;

    public int Inputs => inputs;

    public int Outputs => outputs;

    public int Rows => _columns[0].Count;

    /// <summary>The rows of the run in each of its own.</summary>
    public long Stride { get; private set; } = 1;

    public IReadOnlyList<double> Positions => _columns[^1];

    /// <summary>A signal. The inputs are counted first.</summary>
    public IReadOnlyList<double> this[int signal] => _columns[signal];

    public static Sketch? Of(IEnumerable<RowBlock> blocks)
    {
        Sketch? sketch = null;
        foreach (RowBlock block in blocks)
        {
            (sketch ??= new(block.Inputs, block.Outputs)).Add(block);
        }

        return sketch;
    }

    /// <summary>Whether a row starts an episode. Once rows are groups, a gap is too small to see.</summary>
    public bool Starts(int row) => row == 0 || (Stride == 1 && _starts.Contains(row));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBlock block)
    {
        for (int row = 0; row < block.Count; row++)
        {
            if (Stride == 1 && block[row].Starts)
            {
                _starts.Add(Rows);
            }

            Add(block.Values(row), block.Position(row));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values, double position)
    {
        for (int signal = 0; signal < values.Length; signal++)
        {
            _sums[signal] += values[signal];
        }

        _sums[^1] += position;
        if (++_summed == Stride)
        {
            EndGroup();
        }
    }

    private void EndGroup()
    {
        bool isFull = Rows + 1 == MostRows;
        for (int column = 0; column < _columns.Length; column++)
        {
            List<double> means = _columns[column];
            means.Add(_sums[column] / Stride);
            _columns[column] = isFull ? [.. Enumerable.Range(0, MostRows / 2).Select(i => (means[2 * i] + means[(2 * i) + 1]) / 2)] : means;
        }

        Array.Clear(_sums);
        (_summed, Stride) = (0, isFull ? 2 * Stride : Stride);
    }
}
