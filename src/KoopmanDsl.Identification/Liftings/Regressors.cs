using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Declarations;
using KoopmanDsl.Model.Storage;
using KoopmanDsl.Optimization.Matrices;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Identification.Liftings;

/// <summary>The right-hand side of the surrogate: [Ψ; u], then u ⊗ Ψ if it is bilinear.</summary>
internal sealed class Regressors
{
    private readonly int _products;

    public Regressors(LiftingSpec lifting, FeatureMap? features = null)
    {
        (Lifting, Observables, Layout) = (lifting, new(lifting, features), lifting.Layout());
        _products = lifting.Model == SurrogateModel.Bilinear ? Layout.Inputs : 0;
        Count = (int)lifting.RegressorCount();
        Names = Arrange(Observables.Names, input => lifting.Inputs[input].Name, (input, psi) => $"{input}*{psi}");
        Monomials = Arrange<Monomial?>(
            [.. Observables.Monomials, .. new Monomial?[Observables.Size - Observables.Monomials.Count]],
            input => Monomial.Of(Layout.Size + input),
            (input, psi) => psi is null ? null : input! * psi);
    }

    public LiftingSpec Lifting { get; }

    public Observables Observables { get; }

    public WindowLayout Layout { get; }

    public int Count { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>Each regressor in the variables [ξ; u], or null where it holds a custom observable or a feature.</summary>
    public IReadOnlyList<Monomial?> Monomials { get; }

    /// <summary>With the lifting's features, if it has any, placed by the data.</summary>
    /// <exception cref="KoopmanException">The lifting is malformed or too large, or its features have no window to go by.</exception>
    public static Regressors For(LiftingSpec lifting, DataSet data, CancellationToken cancellation)
    {
        lifting.Validate();
        return new(lifting, FeaturePlacement.Of(lifting, data, cancellation));
    }

    /// <summary>Evaluates the regressors at deviations from the operating point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evaluate(ReadOnlySpan<double> window, ReadOnlySpan<double> input, Span<double> values)
    {
        Observables.Lift(window, values);
        Extend(input, values);
    }

    /// <summary>Completes regressors that begin with a lifted state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extend(ReadOnlySpan<double> input, Span<double> values)
    {
        int size = Observables.Size;
        input.CopyTo(values[size..]);
        for (int i = 0; i < _products; i++)
        {
            VectorOps.Multiply(input[i], values[..size], values[(((i + 1) * size) + input.Length)..]);
        }
    }

    /// <summary>The gradient in the window of a sum of regressors. It begins <paramref name="gradient"/>, which has N entries.</summary>
    public void Differentiate(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> values, Span<double> gradient)
    {
        int size = Observables.Size;
        coefficients[..size].CopyTo(gradient);
        for (int i = 0; i < _products; i++)
        {
            VectorOps.AddScaled(values[size + i], coefficients.Slice(((i + 1) * size) + Layout.Inputs, size), gradient);
        }

        Observables.Differentiate(values, gradient);
    }

    /// <summary>The size of each monomial when every signal is half its range from the operating point, and null for the others.</summary>
    public double?[] Units()
    {
        double[] halves = [.. Lifting.WindowSignals().Concat(Lifting.Inputs).Select(signal => (signal.Max - signal.Min) / 2)];
        return [.. Monomials.Select(monomial => monomial?.Factors.Aggregate(1.0, (product, factor) => product * halves[factor]))];
    }

    private T[] Arrange<T>(IReadOnlyList<T> psi, Func<int, T> input, Func<T, T, T> product) =>
    [
        .. psi,
        .. Enumerable.Range(0, Layout.Inputs).Select(input),
        .. Enumerable.Range(0, _products).SelectMany(i => psi.Select(entry => product(input(i), entry))),
    ];
}
