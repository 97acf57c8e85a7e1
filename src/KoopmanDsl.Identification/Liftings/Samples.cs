using System.Runtime.InteropServices;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>Every window of the data with its input and next output, as deviations, in memory: a design reads them many times.</summary>
internal sealed class Samples
{
    /// <summary>The most numbers that are held: 400 MB.</summary>
    private const int Limit = 50_000_000;

    private readonly List<double> _values = [];
    private readonly int _stride;

    public Samples(LiftingSpec lifting)
    {
        (Lifting, Layout) = (lifting, lifting.Layout());
        _stride = Layout.Size + Layout.Inputs + Layout.Outputs;
    }

    public LiftingSpec Lifting { get; }

    public WindowLayout Layout { get; }

    public int Count => _values.Count / _stride;

    public static Samples Collect(LiftingSpec lifting, DataSet data, CancellationToken cancellation = default)
    {
        var samples = new Samples(lifting);
        DelayEmbedding.Visit(lifting, data, samples.Add, cancellation);
        return samples;
    }

    public ReadOnlySpan<double> Window(int sample) => Row(sample)[..Layout.Size];

    public ReadOnlySpan<double> Input(int sample) => Row(sample).Slice(Layout.Size, Layout.Inputs);

    public ReadOnlySpan<double> WindowAndInput(int sample) => Row(sample)[..^Layout.Outputs];

    public ReadOnlySpan<double> Output(int sample) => Row(sample)[^Layout.Outputs..];

    /// <summary>At most so many samples, spread evenly over the data.</summary>
    public IEnumerable<int> Spread(int most) =>
        Enumerable.Range(0, Math.Min(most, Count)).Select(k => (int)((long)k * Count / Math.Min(most, Count)));

    public void Add(ReadOnlySpan<double> window, ReadOnlySpan<double> input, ReadOnlySpan<double> output)
    {
        if (_values.Count + _stride > Limit)
        {
            throw new KoopmanException(
                Fault.TooLarge, $"A design of this size takes at most {Limit / _stride} windows. Choose fewer with Rows.");
        }

        _values.AddRange(window);
        _values.AddRange(input);
        _values.AddRange(output);
    }

    private ReadOnlySpan<double> Row(int sample) => CollectionsMarshal.AsSpan(_values).Slice(sample * _stride, _stride);
}
