using System.Runtime.InteropServices;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Logs;

namespace KoopmanDsl.Identification.Evidence;

/// <summary>The data in memory, as deviations from the nominal values with unit RMS. Signals count inputs first, then outputs.</summary>
internal sealed class History
{
    /// <summary>The checks read no more of the data than this many numbers: 64 MB.</summary>
    private const int Limit = 8_000_000;

    private readonly List<double> _values = [];
    private readonly List<int> _ages = [];

    public History(Inquiry inquiry, DataSet data, CancellationToken cancellation)
    {
        (Signals, Inputs) = (inquiry.Signals, inquiry.Inputs.Count);
        Read(data, cancellation);
        Scales = [.. Signals.Select((_, signal) => Rms(signal))];
        for (int i = 0; i < _values.Count; i++)
        {
            _values[i] /= Scales[i % Signals.Count];
        }

        Spans = [.. Signals.Select((_, signal) => (Column(signal).DefaultIfEmpty().Min(), Column(signal).DefaultIfEmpty().Max()))];
    }

    public IReadOnlyList<Signal> Signals { get; }

    public int Inputs { get; }

    public int Outputs => Signals.Count - Inputs;

    public int Rows => _ages.Count;

    /// <summary>One unit of each signal, in the user's.</summary>
    public double[] Scales { get; }

    /// <summary>The least and the largest value of each signal.</summary>
    public (double Low, double High)[] Spans { get; }

    public double[] Means => field ??= [.. Signals.Select((_, signal) => Column(signal).Average())];

    public ReadOnlySpan<double> this[int row] => CollectionsMarshal.AsSpan(_values).Slice(row * Signals.Count, Signals.Count);

    /// <summary>How many rows of its episode come before a row.</summary>
    public int Age(int row) => _ages[row];

    public IEnumerable<double> Column(int signal) => Enumerable.Range(0, Rows).Select(row => this[row][signal]);

    public double ToUser(int signal, double value) => Signals[signal].Nominal + (value * Scales[signal]);

    public double FromUser(int signal, double value) => (value - Signals[signal].Nominal) / Scales[signal];

    /// <summary>The longest past, from the least to the most asked for, that two thirds of the rows with the least still have.</summary>
    public int LongestPast(int least, int most)
    {
        int rows = _ages.Count(age => age >= least);
        return Enumerable.Range(least, most - least + 1).Last(past => 3L * _ages.Count(age => age >= past) >= 2L * rows);
    }

    /// <summary>At most so many rows, spread over the data, that have so many rows of their episode before and after them.</summary>
    public int[] RowsWith(int past, int future, int most)
    {
        int[] rows = [.. Enumerable.Range(0, Math.Max(Rows - future, 0)).Where(k => _ages[k] >= past && _ages[k + future] >= future)];

        // A random row of each stride, since a fixed one could keep step with the experiment.
        var random = new SeededRandom(1);
        double stride = (double)rows.Length / most;
        return stride <= 1
            ? rows
            : [.. Enumerable.Range(0, most).Select(k => rows[(int)random.Uniform((int)(k * stride), (int)((k + 1) * stride))])];
    }

    private double Rms(int signal) =>
        Math.Sqrt(Column(signal).Sum(value => value * value) / Rows) is var rms && double.IsNormal(rms) ? rms : 1;

    private void Read(DataSet data, CancellationToken cancellation)
    {
        data.RequireSignals(Inputs, Outputs);
        foreach (Chunk chunk in data.Read().TakeWhile(_ => _values.Count < Limit))
        {
            cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < chunk.Outputs.Length / Outputs && _values.Count < Limit; row++)
            {
                _ages.Add((row == 0 && chunk.StartsEpisode) || Rows == 0 ? 0 : _ages[^1] + 1);
                for (int signal = 0; signal < Signals.Count; signal++)
                {
                    double value = signal < Inputs
                        ? chunk.Inputs.Span[(row * Inputs) + signal]
                        : chunk.Outputs.Span[(row * Outputs) + signal - Inputs];
                    _values.Add(value - Signals[signal].Nominal);
                }
            }
        }
    }
}
