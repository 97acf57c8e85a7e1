using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Processes;

namespace KoopmanDsl.Identification.Processes;

/// <summary>
/// The window at every row of a log. A dead time only shifts rows, so windows that differ in nothing else share the work.
/// </summary>
internal sealed class FilteredLog
{
    private readonly double[][] _samples, _entries;
    private readonly int[] _deadTimes, _registers;

    public FilteredLog(ProcessLog log, ProcessWindow window, FilteredLog? earlier = null)
    {
        (Log, Window) = (log, window);
        int signals = window.Signals.Count;
        (_samples, _entries, _deadTimes) = (new double[signals][], new double[signals][], [.. window.Signals.Select(s => s.DeadTime)]);
        _registers = [.. Enumerable.Range(0, window.Size).Select(i => window.Entry(i / window.Delay, i % window.Delay))];
        for (int i = 0; i < signals; i++)
        {
            WindowSignal signal = window.Signals[i];
            bool isSame = earlier is not null && earlier.Window.Signals[i] with { DeadTime = signal.DeadTime } == signal;
            _samples[i] = isSame ? earlier!._samples[i] : Array.ConvertAll(log.Columns[i], signal.ToWindow);
            _entries[i] = isSame && (earlier!.Window.Pole, earlier.Window.Delay) == (window.Pole, window.Delay)
                ? earlier._entries[i]
                : Filter(log, _samples[i], window.Pole, window.Delay);
        }
    }

    public ProcessLog Log { get; }

    public ProcessWindow Window { get; }

    /// <summary>The entries of one signal's window at each row, the newest first. Each episode starts at rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Filter(ProcessLog log, double[] samples, double pole, int delay)
    {
        double[] entries = new double[samples.Length * delay];
        foreach ((int start, int length) in log.Episodes)
        {
            Array.Fill(entries, samples[start], start * delay, delay);
            for (int row = start + 1; row < start + length; row++)
            {
                (double before, double after) = (samples[row], samples[row]);
                for (int at = row * delay; at < (row + 1) * delay; at++)
                {
                    (before, after) = (entries[at - delay], before + (pole * (entries[at - delay] - after)));
                    entries[at] = after;
                }
            }
        }

        return entries;
    }

    /// <summary>φ at a row, which must lie at least the longest dead time into its episode.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int row, Span<double> window)
    {
        for (int signal = 0, i = 0, delay = Window.Delay; signal < _entries.Length; signal++)
        {
            foreach (double entry in _entries[signal].AsSpan((row - _deadTimes[signal]) * delay, delay))
            {
                window[_registers[i++]] = entry;
            }
        }
    }

    /// <summary>The output that follows a row, in the window's units.</summary>
    public double Next(int row, int output) => _samples[Window.Drivers + output][row + 1];

    /// <summary>How far that value moves for each unit of the scaled reading: g′, or 1.</summary>
    public double Stretch(int row, int output) => Window.Signals[Window.Drivers + output] is { Curve: { } curve } signal
        ? curve.Slope((Log.Columns[Window.Drivers + output][row + 1] - signal.Centre) / signal.Scale)
        : 1;
}
