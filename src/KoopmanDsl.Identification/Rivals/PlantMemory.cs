using KoopmanDsl.Identification.Evidence;
using static KoopmanDsl.Identification.Fitted.FittedThresholds;

namespace KoopmanDsl.Identification.Rivals;

/// <summary>Lays out what a rival may remember as one vector: 1, the time, each signal's last values, and slow filters of them.</summary>
/// <remarks>
/// A filter of the inputs and outputs holds a slow mode in a few numbers, even if its time constant is not the mode's. Each has a
/// decaying term beside it, which stands for what the plant remembered when the episode began.
/// </remarks>
internal sealed class PlantMemory
{
    public const int One = 0;

    /// <summary>From −1 at the first row of the data to 1 at the last.</summary>
    public const int Time = 1;

    private readonly History _history;
    private readonly int[] _deadTimes;
    private readonly int _line;
    private readonly int _firstFilter;

    public PlantMemory(Inquiry inquiry, History history)
    {
        (_history, _deadTimes) = (history, [.. inquiry.DeadTimes, .. new int[history.Outputs]]);
        int dead = _deadTimes.Max();
        Reach = history.LongestPast(dead + inquiry.Delay, dead + inquiry.Delay + ExtraLags);
        (Depth, _line) = (Reach - dead, Reach + 1);
        _firstFilter = 2 + (Signals * _line);

        int medianAge = Enumerable.Range(0, history.Rows).Select(history.Age).Order().ElementAtOrDefault(history.Rows / 2);
        double slowest = Math.Min(FilterShare * medianAge, SlowestFilter);
        double ratio = Math.Max(3, Math.Pow(slowest / 4, 1.0 / (MostFilters - 1)));
        TimeConstants = [.. Enumerable.Range(0, MostFilters).Select(i => slowest / Math.Pow(ratio, i)).Where(tau => tau >= 3).Reverse()];
        Size = _firstFilter + (TimeConstants.Length * (Signals + 1));
    }

    /// <summary>The lags that are kept of each signal, after its dead time.</summary>
    public int Depth { get; }

    /// <summary>The rows of its episode that a row needs before it.</summary>
    public int Reach { get; }

    /// <summary>Of the filters, in samples, rising.</summary>
    public double[] TimeConstants { get; }

    public int Size { get; }

    private int Signals => _deadTimes.Length;

    /// <summary>Where a signal is, so many samples ago and after its dead time.</summary>
    public int Lagged(int signal, int lag) => Present(signal) + _deadTimes[signal] + lag;

    /// <summary>Where the value of this sample goes.</summary>
    public int Present(int signal) => 2 + (signal * _line);

    /// <summary>The signal of an entry that <see cref="Lagged"/> gave.</summary>
    public int SignalAt(int entry) => (entry - 2) / _line;

    /// <summary>Whether an entry reaches further back than so many lags.</summary>
    public bool IsOlder(int entry, int lags) => entry >= _firstFilter || (entry > Time && entry > Lagged(SignalAt(entry), lags));

    /// <summary>The entries of a filter: one for each signal, then the decaying term.</summary>
    public IEnumerable<int> Filter(int filter) => Enumerable.Range(_firstFilter + (filter * (Signals + 1)), Signals + 1);

    /// <summary>The memory of a plant whose signals have always had these values.</summary>
    public double[] AtRest(ReadOnlySpan<double> signals, double time)
    {
        double[] memory = new double[Size];
        (memory[One], memory[Time]) = (1, time);
        for (int signal = 0; signal < Signals; signal++)
        {
            memory.AsSpan(Present(signal), _line).Fill(signals[signal]);
        }

        for (int filter = 0; filter < TimeConstants.Length; filter++)
        {
            signals.CopyTo(memory.AsSpan(_firstFilter + (filter * (Signals + 1))));
        }

        return memory;
    }

    /// <summary>Moves on by one sample, once every present value is in place.</summary>
    public void Advance(double[] memory)
    {
        for (int filter = 0, entry = _firstFilter; filter < TimeConstants.Length; filter++, entry++)
        {
            double rate = 1 / TimeConstants[filter];
            for (int signal = 0; signal < Signals; signal++, entry++)
            {
                memory[entry] += rate * (memory[Lagged(signal, 0)] - memory[entry]);
            }

            memory[entry] = memory[entry] > Forgotten ? memory[entry] * (1 - rate) : 0;
        }

        for (int signal = 0; signal < Signals; signal++)
        {
            Array.Copy(memory, Present(signal), memory, Present(signal) + 1, Reach);
        }
    }

    /// <summary>Makes it as if a signal had had its present value in the last sample too.</summary>
    public void Backdate(double[] memory, int signal)
    {
        double value = memory[Present(signal)];
        for (int filter = 0; filter < TimeConstants.Length && _deadTimes[signal] == 0; filter++)
        {
            memory[_firstFilter + (filter * (Signals + 1)) + signal] += (value - memory[Present(signal) + 1]) / TimeConstants[filter];
        }

        memory[Present(signal) + 1] = value;
    }

    /// <summary>The memory at each of these rows of the data, which rise, with the row's own values as the present ones.</summary>
    public double[][] At(int[] rows)
    {
        double[][] memories = new double[rows.Length][];
        double[] memory = [];
        for (int row = 0, next = 0; next < rows.Length; row++)
        {
            if (_history.Age(row) == 0)
            {
                memory = AtRest(_history[row], 0);
                for (int filter = 1; filter <= TimeConstants.Length; filter++)
                {
                    memory[_firstFilter + (filter * (Signals + 1)) - 1] = 1;
                }
            }

            memory[Time] = (2.0 * row / _history.Rows) - 1;
            for (int signal = 0; signal < Signals; signal++)
            {
                memory[Present(signal)] = _history[row][signal];
            }

            if (row == rows[next])
            {
                memories[next++] = [.. memory];
            }

            Advance(memory);
        }

        return memories;
    }
}
