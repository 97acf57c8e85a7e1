using System.Runtime.CompilerServices;
using KoopmanDsl.Logs.Episodes;
using static KoopmanDsl.Logs.Flaws.FlawThresholds;

namespace KoopmanDsl.Logs.Flaws;

/// <summary>One signal over some rows, and its usual sizes.</summary>
internal sealed class Trace
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Trace(RowBlock rows, int signal)
    {
        (Values, Steps) = (new double[rows.Count], new double[rows.Count]);
        for (int row = 0; row < rows.Count; row++)
        {
            Values[row] = rows.Values(row)[signal];
            Steps[row] = row == 0 || rows[row].Starts ? double.NaN : Math.Abs(Values[row] - Values[row - 1]);
            (Quantum, Changes) = Steps[row] > 0 ? (Math.Min(Quantum, Steps[row]), Changes + 1) : (Quantum, Changes);
        }

        (Low, High, Min, Max) = (Quantile.Of(Values, RangeStart), Quantile.Of(Values, RangeEnd), Values.Min(), Values.Max());
    }

    public double[] Values { get; }

    /// <summary>The size of the change that leads to each row, or NaN at the start of an episode.</summary>
    public double[] Steps { get; }

    /// <summary>The smallest change.</summary>
    public double Quantum { get; } = double.PositiveInfinity;

    public int Changes { get; }

    /// <summary>The ends of its range, without its few farthest values.</summary>
    public double Low { get; }

    /// <inheritdoc cref="Low"/>
    public double High { get; }

    public double Min { get; }

    public double Max { get; }

    /// <summary>How far a row lies outside that range, in widths of it.</summary>
    public double Outside(int row) => Math.Max(Low - Values[row], Values[row] - High) / (High - Low);
}
