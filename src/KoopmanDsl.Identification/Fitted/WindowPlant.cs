using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Identification.Fitted;

/// <summary>A plant that remembers nothing but its window, in deviations from the operating point.</summary>
internal abstract class WindowPlant(LiftingSpec lifting) : IPlant
{
    public LiftingSpec Lifting => lifting;

    protected WindowLayout Layout { get; } = lifting.Layout();

    private Signal[] Signals => field ??= [.. lifting.Inputs, .. lifting.Outputs];

    public abstract void Predict(ReadOnlySpan<double> window, ReadOnlySpan<double> input, Span<double> output);

    public double[] Predict(ReadOnlySpan<double> window, ReadOnlySpan<double> input)
    {
        double[] output = new double[Layout.Outputs];
        Predict(window, input, output);
        return output;
    }

    /// <summary>One of the plant's own units, in the user's.</summary>
    public virtual double Scale(int signal) => (Signals[signal].Max - Signals[signal].Min) / 2;

    public double ToUser(int signal, double value) => Signals[signal].Nominal + (value * Scale(signal));

    public double[] Drift(double[] point)
    {
        double[] deviations = [.. point.Select((value, signal) => value * Scale(signal))];
        double[] next = Predict(Filled(deviations), deviations.AsSpan(0, Layout.Inputs));
        return [.. next.Select((value, i) => (value - deviations[Layout.Inputs + i]) / Scale(Layout.Inputs + i))];
    }

    public Respond AtRest(double[] point) => From(Filled(Deviations(point)));

    /// <summary>The plant from a window on, which it overwrites. Its responses are in the user's units.</summary>
    public Respond From(double[] window) => drivers =>
    {
        double[] input = Deviations(drivers), output = Predict(window, input);
        Layout.Shift(window, input, output);
        return [.. output.Zip(lifting.Outputs, (value, signal) => value + signal.Nominal)];
    };

    public ModelRun Start()
    {
        double[] own = new double[Layout.Size];
        return (window, input, isFree, predicted) =>
        {
            (isFree ? own : window).CopyTo(own);
            Predict(own, input, predicted);
            Layout.Shift(own, input, predicted);
        };
    }

    private double[] Deviations(double[] values) => [.. values.Zip(Signals, (value, signal) => value - signal.Nominal)];

    private double[] Filled(double[] point) =>
        [.. Enumerable.Range(0, Layout.Size).Select(Layout.Entry).Select(e => point[e.Signal + (e.IsInput ? 0 : Layout.Inputs)])];
}
