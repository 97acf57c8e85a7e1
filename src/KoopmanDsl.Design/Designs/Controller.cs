using KoopmanDsl.Design.Designs;
using KoopmanDsl.Model.Declarations;

namespace KoopmanDsl.Design;

/// <summary>A controller designed at run time. It behaves as a generated one does, but interprets its law and so allocates.</summary>
public sealed class Controller
{
    private readonly WindowLayout _layout;
    private readonly Observables? _observables;
    private readonly double[] _nominal;
    private readonly double[] _window;
    private int _goodSamples;

    internal Controller(LiftingSpec lifting, ControlLaw law, Proof? proof, Certificate certificate)
    {
        (Lifting, Coefficients, Proof, Certificate) = (lifting, law, proof, certificate);
        _layout = lifting.Layout();
        _observables = law.IsLifted ? new(lifting) : null;
        _nominal = [.. lifting.WindowSignals().Select(signal => signal.Nominal)];
        _window = [.. _nominal];
    }

    /// <summary>What is proven about the law, and under which assumption.</summary>
    public Certificate Certificate { get; }

    /// <summary>V at the present window. The certified region is where it is at most 1.</summary>
    public double Level => LevelAt(_window);

    /// <summary>
    /// Whether the guarantee applies now: the certificate stands, the window is full of good readings, and it lies in the region.
    /// </summary>
    public bool IsCertified =>
        Certificate is { IsVerified: true, IsBoundRefuted: false } && _goodSamples >= _layout.OutputDelay && Level <= 1;

    internal LiftingSpec Lifting { get; }

    internal ControlLaw Coefficients { get; }

    internal Proof? Proof { get; }

    /// <summary>The model of a design that has no proof to hold one.</summary>
    internal Surrogate? UnprovenModel { get; init; }

    /// <summary>V at a window, given in the user's units.</summary>
    public double LevelAt(ReadOnlySpan<double> xi) => Coefficients.LevelAt(Features(xi));

    /// <summary>The law at a window, in the user's units and not clamped.</summary>
    public void Law(ReadOnlySpan<double> xi, Span<double> u)
    {
        RequireLength(u, _layout.Inputs, nameof(u));
        foreach ((int input, double deviation) in Coefficients.Evaluate(Features(xi)).Index())
        {
            u[input] = Lifting.Inputs[input].Nominal + deviation;
        }
    }

    /// <summary>The law at the present window, clamped to the input ranges.</summary>
    public void Command(Span<double> u)
    {
        Law(_window, u);
        foreach ((int input, Signal signal) in Lifting.Inputs.Index())
        {
            u[input] = double.IsNaN(u[input]) ? signal.Nominal : Math.Clamp(u[input], signal.Min, signal.Max);
        }
    }

    /// <summary>Pushes a sample into the window. A value that is not finite is replaced by that signal's last good one.</summary>
    public void Record(ReadOnlySpan<double> u, ReadOnlySpan<double> y)
    {
        RequireLength(u, _layout.Inputs, nameof(u));
        RequireLength(y, _layout.Outputs, nameof(y));
        _goodSamples = Math.Min(_goodSamples + 1, _layout.OutputDelay);
        _layout.Shift(_window, _layout.IsState ? [] : Held(u, _layout.FirstOutput - _layout.Inputs), Held(y, _layout.NewestOutput));
    }

    /// <summary>One sample of the loop: <see cref="Command"/>, then <see cref="Record"/>. A measured state is recorded first.</summary>
    public void Step(ReadOnlySpan<double> y, Span<double> u)
    {
        double[] reading = y.ToArray();
        if (_layout.IsState)
        {
            Record(u, reading);
            Command(u);
        }
        else
        {
            Command(u);
            Record(u, reading);
        }
    }

    /// <summary>One sample of a loop with one input and one output.</summary>
    public double Step(double y)
    {
        Span<double> u = [0];
        Step([y], u);
        return u[0];
    }

    /// <summary>Puts the window back at the operating point.</summary>
    public void Reset()
    {
        _nominal.CopyTo(_window, 0);
        _goodSamples = 0;
    }

    private static void RequireLength(ReadOnlySpan<double> values, int length, string name)
    {
        if (values.Length != length)
        {
            throw new ArgumentException($"Expected {length} values, not {values.Length}.", name);
        }
    }

    private double[] Held(ReadOnlySpan<double> sample, int newest)
    {
        double[] held = sample.ToArray();
        for (int i = 0; i < held.Length; i++)
        {
            if (!double.IsFinite(held[i]))
            {
                (held[i], _goodSamples) = (_window[newest + i], 0);
            }
        }

        return held;
    }

    private double[] Features(ReadOnlySpan<double> xi)
    {
        RequireLength(xi, _nominal.Length, nameof(xi));
        double[] deviations = [.. xi.ToArray().Zip(_nominal, (value, nominal) => value - nominal)];
        double[] features = _observables is null ? deviations : new double[_observables.Size];
        _observables?.Lift(deviations, features);
        return features;
    }
}
