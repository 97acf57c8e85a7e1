using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Identification.Prediction.FitThresholds;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>The dictionary Ψ: the window, its monomials by degree, the custom observables, then the features.</summary>
internal sealed class Observables
{
    private const int LargestWindowOnStack = 256;

    private readonly CustomObservable[] _custom;
    private readonly PlacedFeatures? _features;
    private readonly double[] _nominal, _widths;

    // Each monomial past the window is an earlier monomial times one entry of the window.
    private readonly (int Earlier, int Entry)[] _products;

    /// <param name="lifting">The lifting.</param>
    /// <param name="features">Where its features are, if it has any.</param>
    /// <exception cref="KoopmanException">The lifting is malformed or too large.</exception>
    public Observables(LiftingSpec lifting, FeatureMap? features = null)
    {
        lifting.Validate();
        _features = lifting.Features().Count == 0 ? null : new(features ?? throw new ArgumentNullException(nameof(features)));
        Signal[] signals = lifting.WindowSignals();
        _custom = [.. lifting.Observables];
        _nominal = [.. signals.Select(signal => signal.Nominal)];
        _widths = [.. signals.Select(signal => signal.Max - signal.Min)];
        Monomials = Monomial.All(signals.Length, 1, lifting.Degree);
        Dictionary<Monomial, int> index = Monomials.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        _products = [.. Monomials.Skip(signals.Length).Select(m => (index[m.WithoutFactorAt(m.Degree - 1)], m.Factors[^1]))];
        IReadOnlyList<string> windowNames = lifting.WindowNames();
        IEnumerable<string> monomialNames = Monomials.Select(m => m.Format(entry => windowNames[entry]));
        Names = [.. monomialNames, .. _custom.Select(custom => custom.Name), .. lifting.Features().Names];
        Size = Names.Count;
        Array.ForEach(_custom, custom => RequireVanishing(custom, signals));
    }

    /// <summary>N.</summary>
    public int Size { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>The leading entries of Ψ, in the window's deviations.</summary>
    public IReadOnlyList<Monomial> Monomials { get; }

    public FeatureMap? Features => _features?.Map;

    private int FirstFeature => _nominal.Length + _products.Length + _custom.Length;

    /// <summary>Evaluates Ψ at a window of deviations from the operating point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lift(ReadOnlySpan<double> deviations, Span<double> psi)
    {
        deviations[.._nominal.Length].CopyTo(psi);
        int next = _nominal.Length;
        foreach ((int earlier, int entry) in _products)
        {
            psi[next++] = psi[earlier] * deviations[entry];
        }

        if (_custom.Length > 0)
        {
            LiftCustom(deviations, psi[next..]);
        }

        _features?.Lift(psi[.._nominal.Length], psi[FirstFeature..]);
    }

    /// <summary>Turns the weights of a sum of Ψ's entries into its gradient, which takes the place of the first weights.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Differentiate(ReadOnlySpan<double> psi, Span<double> weights)
    {
        for (int i = _products.Length - 1; i >= 0; i--)
        {
            ((int earlier, int entry), double weight) = (_products[i], weights[_nominal.Length + i]);
            weights[earlier] += weight * psi[entry];
            weights[entry] += weight * psi[earlier];
        }

        if (_custom.Length > 0)
        {
            DifferentiateCustom(psi, weights);
        }

        _features?.AddGradient(psi[.._nominal.Length], psi[FirstFeature..], weights[FirstFeature..], weights);
    }

    private void DifferentiateCustom(ReadOnlySpan<double> psi, Span<double> weights)
    {
        double[] moved = psi[.._nominal.Length].ToArray(), change = new double[_custom.Length];
        for (int entry = 0; entry < moved.Length; entry++)
        {
            double step = DifferenceStep * _widths[entry];
            moved[entry] += step;
            LiftCustom(moved, change);
            moved[entry] = psi[entry];
            VectorOps.AddScaled(-1, psi[Monomials.Count..FirstFeature], change);
            double slope = VectorOps.Dot(change, weights[Monomials.Count..]) / step;
            weights[entry] += double.IsFinite(slope) ? slope : 0;
        }
    }

    private void LiftCustom(ReadOnlySpan<double> deviations, Span<double> values)
    {
        Span<double> window = _nominal.Length <= LargestWindowOnStack ? stackalloc double[_nominal.Length] : new double[_nominal.Length];
        for (int i = 0; i < window.Length; i++)
        {
            window[i] = _nominal[i] + deviations[i];
        }

        for (int i = 0; i < _custom.Length; i++)
        {
            values[i] = _custom[i].Evaluate(window);
        }
    }

    private void RequireVanishing(CustomObservable custom, Signal[] signals)
    {
        double value = custom.Evaluate(_nominal);
        IEnumerable<double[]> nearby =
            from moved in Enumerable.Range(-1, signals.Length + 1)
            from share in (double[])[-0.13, 0.17]
            select signals.Select((s, i) => s.Nominal + (moved < 0 || moved == i ? share * (s.Max - s.Min) : 0)).ToArray();
        IEnumerable<double> sizes = nearby.Select(window => Math.Abs(custom.Evaluate(window))).Where(double.IsFinite).Append(0);
        if (value != 0 && !(Math.Abs(value) <= Vanishing * sizes.Max()))
        {
            throw new KoopmanException(
                Fault.InvalidArgument,
                Invariant($"The observable '{custom.Name}' is {value} at the operating point, where it must be 0. Subtract that value."));
        }
    }
}
