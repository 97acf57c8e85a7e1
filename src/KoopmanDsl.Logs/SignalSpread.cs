using System.Runtime.CompilerServices;

namespace KoopmanDsl.Logs;

/// <summary>Running statistics of each signal: the inputs, then the outputs.</summary>
internal sealed class SignalSpread(int inputs, int outputs)
{
    private readonly Statistics[] _signals = [.. Enumerable.Range(0, inputs + outputs).Select(_ => new Statistics())];

    public Statistics this[int signal] => _signals[signal];

    public static SignalSpread Of(DataSet data, CancellationToken cancellation)
    {
        (int m, int p) = (data.InputCount, data.OutputCount);
        var spread = new SignalSpread(m, p);
        foreach (Chunk chunk in data.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            spread.Add(chunk.Inputs.Span, chunk.Outputs.Span);
        }

        return spread;
    }

    /// <summary>Takes one sample, or several in a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> input, ReadOnlySpan<double> output)
    {
        for (int i = 0, signal = 0; i < input.Length; i++, signal = signal + 1 == inputs ? 0 : signal + 1)
        {
            _signals[signal].Add(input[i]);
        }

        for (int i = 0, signal = 0; i < output.Length; i++, signal = signal + 1 == outputs ? 0 : signal + 1)
        {
            _signals[inputs + signal].Add(output[i]);
        }
    }

    internal sealed class Statistics
    {
        // Sums are taken about the first value, so that a large offset costs no digits and a constant has itself for its mean.
        private double _first, _sum, _squares;

        public long Count { get; private set; }

        public double Min { get; private set; } = double.PositiveInfinity;

        public double Max { get; private set; } = double.NegativeInfinity;

        /// <summary>The least magnitude.</summary>
        public double Closest { get; private set; } = double.PositiveInfinity;

        /// <summary>Whether every value is the least or the greatest.</summary>
        public bool HasTwoLevelsAtMost { get; private set; } = true;

        public double Mean => Math.Clamp(_first + (_sum / Count), Min, Max);

        public double Deviation => Math.Sqrt(Math.Max(0, (_squares - (_sum * _sum / Count)) / Count));

        public double Rms => double.Hypot(Mean, Deviation);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value)
        {
            _first = Count++ == 0 ? value : _first;
            HasTwoLevelsAtMost = HasTwoLevelsAtMost && (Min >= Max || value == Min || value == Max);
            (Min, Max) = (double.MinNative(Min, value), double.MaxNative(Max, value));
            Closest = double.MinNative(Closest, Math.Abs(value));
            _sum += value - _first;
            _squares += (value - _first) * (value - _first);
        }
    }
}
