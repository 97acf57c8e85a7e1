using System.Runtime.CompilerServices;
using KoopmanDsl.Identification.Processes;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Compact;

/// <summary>A log as a compact fit sees it: the inputs averaged over strides, and anything else over blocks of those.</summary>
/// <remarks>
/// Paths are simulated once a stride, at its middle row, so a dead time keeps its full resolution. Each episode's inputs begin with one
/// that is before its first stride's middle. Rows after an episode's last whole block are left out.
/// </remarks>
internal sealed class BlockedLog
{
    private readonly double[][] _inputs, _moves;

    /// <param name="log">The log.</param>
    /// <param name="window">Gives the units.</param>
    /// <param name="stride">The rows in a stride, an odd number.</param>
    /// <param name="block">The strides in a block.</param>
    public BlockedLog(ProcessLog log, ProcessWindow window, int stride, int block)
    {
        (Log, Window, Stride, Block) = (log, window, stride, block);
        List<(int Row, int First, int Count)> episodes = [];
        foreach ((int start, int length) in log.Episodes.Where(episode => episode.Length >= RowsPerBlock))
        {
            episodes.Add((start, Blocks, length / RowsPerBlock));
            Blocks += length / RowsPerBlock;
        }

        (Episodes, Longest) = ([.. episodes], episodes.Max(episode => episode.Count));
        _inputs = [.. Enumerable.Range(0, window.Drivers).Select(Held)];
        Ranges = [.. Enumerable.Range(0, window.Drivers).Select(
            i => (window.Signals[i].ToWindow(log.Columns[i].Min()), window.Signals[i].ToWindow(log.Columns[i].Max())))];
        _moves = [.. _inputs.Select((_, driver) => Moves(driver, 0, double.NegativeInfinity, double.PositiveInfinity))];
    }

    public ProcessLog Log { get; }

    public ProcessWindow Window { get; }

    public int Stride { get; }

    public int Block { get; }

    public int RowsPerBlock => Stride * Block;

    public int Blocks { get; }

    /// <summary>Each episode's first row, its first block and its number of blocks.</summary>
    public (int Row, int First, int Count)[] Episodes { get; }

    /// <summary>The blocks of the longest episode.</summary>
    public int Longest { get; }

    /// <summary>Those of each input and disturbance, in the window's units.</summary>
    public (double Low, double High)[] Ranges { get; }

    /// <summary>The first row of a block. Past the last block it is the log's end.</summary>
    public int RowOf(int block) =>
        block < Blocks && Episodes.Last(episode => episode.First <= block) is var (row, first, _)
            ? row + ((block - first) * RowsPerBlock)
            : Log.Rows;

    /// <summary>The block means of an output's values at every row, in the window's units.</summary>
    public double[] Means(int output, double[]? values = null)
    {
        WindowSignal signal = Window.Signals[Window.Drivers + output];
        values ??= Log.Columns[Window.Drivers + output];
        double[] means = new double[Blocks];
        foreach ((int row, int first, int count) in Episodes)
        {
            for (int k = 0; k < count * RowsPerBlock; k++)
            {
                means[first + (k / RowsPerBlock)] += signal.ToWindow(values[row + k]) / RowsPerBlock;
            }
        }

        return means;
    }

    /// <summary>The block means of a path's answer at unit gain, from rest in each episode.</summary>
    /// <param name="driver">The input or disturbance.</param>
    /// <param name="path">Its times are in strides.</param>
    /// <param name="bend">The b of u + b·(u − middle)².</param>
    public double[] Response(int driver, ResponsePath path, double bend = 0)
    {
        bool isStraight = bend == 0 && double.IsInfinity(path.Floor) && double.IsInfinity(path.Ceiling);
        (var sampled, double[] means) = (new SampledPath(path), new double[Blocks]);
        double[] moves = isStraight ? _moves[driver] : Moves(driver, bend, path.Floor, path.Ceiling);
        foreach ((_, int first, int count) in Episodes)
        {
            sampled.Run(moves.AsSpan(first * Block, count * Block), 0, [0, 0, 0], 1, Block, means.AsSpan(first, count));
        }

        return means;
    }

    /// <summary>What a bent or clipped actuator makes of the inputs, less what it makes of each episode's first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Moves(int driver, double bend, double floor, double ceiling)
    {
        (double[] inputs, double middle) = (_inputs[driver], (Ranges[driver].Low + Ranges[driver].High) / 2);
        double[] moves = new double[inputs.Length];
        foreach ((int row, int first, int count) in Episodes)
        {
            double rest = Acted(Window.Signals[driver].ToWindow(Log.Columns[driver][row]));
            for (int k = first * Block; k < (first + count) * Block; k++)
            {
                moves[k] = Acted(inputs[k]) - rest;
            }
        }

        return moves;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        double Acted(double u) => double.ClampNative(u + (bend * (u - middle) * (u - middle)), floor, ceiling);
    }

    private double[] Held(int driver)
    {
        (double[] held, double[] column, WindowSignal signal) = (new double[Blocks * Block], Log.Columns[driver], Window.Signals[driver]);
        foreach ((int row, int first, int count) in Episodes)
        {
            for (int k = 0; k < count * RowsPerBlock; k++)
            {
                held[(first * Block) + (k / Stride)] += signal.ToWindow(column[row + Math.Max(k - ((Stride + 1) / 2), 0)]) / Stride;
            }
        }

        return held;
    }
}
