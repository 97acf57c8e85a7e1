using System.Runtime.CompilerServices;
using KoopmanDsl.Model.Processes;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Identification.Processes;

/// <summary>The terms of a dictionary, in a form and an order that suit least squares.</summary>
/// <remarks>
/// Every entry but a signal's newest is taken as its difference from the newest. That spans the same functions, and keeps the terms of a
/// slow signal from being nearly equal. They are sorted by the delay that they need, so that one factorisation serves every shorter window.
/// </remarks>
internal sealed class ProcessBasis
{
    private readonly ProcessWindow _window;
    private readonly CustomObservable[] _custom;
    private readonly int[] _signalOf, _newest, _ages;
    private readonly Monomial[] _terms;
    private readonly (int Earlier, int Variable)[] _products;

    public ProcessBasis(ProcessWindow window, ProcessDictionary dictionary, IReadOnlyList<CustomObservable> custom)
    {
        (_window, _custom) = (window, [.. custom]);
        (_signalOf, _newest, _ages) = (new int[window.Size], new int[window.Size], new int[window.Size + custom.Count]);
        for (int i = 0; i < window.Size; i++)
        {
            (int signal, int age) = Math.DivRem(i, window.Delay);
            int entry = window.Entry(signal, age);
            (_signalOf[entry], _newest[entry], _ages[entry]) = (signal, window.Entry(signal, 0), age);
        }

        int[] s = Nonlinear(window, dictionary.Variables);
        IEnumerable<Monomial> Powers(int degree) => Monomial.All(s.Length, 0, degree).Select(m => Monomial.Of(m.Factors.Select(f => s[f])));
        _terms = [.. Powers(dictionary.Degree)
            .Concat(
                from power in Powers(dictionary.CrossDegree) from entry in Enumerable.Range(0, window.Size)
                    .Except(s) select power * Monomial.Of(entry))
            .Concat(Enumerable.Range(window.Size, custom.Count).Select(variable => Monomial.Of(variable)))
            .OrderBy(Age).ThenBy(term => term)];
        Dictionary<Monomial, int> index = _terms.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        _products = [.. _terms.Skip(1).Select(term => (index[term.WithoutFactorAt(0)], term.Factors[0]))];
        Partials = [.. _terms.SelectMany((term, t) => term.Factors.Select((factor, at) => (t, factor, index[term.WithoutFactorAt(at)])))];
    }

    public int Size => _terms.Length;

    /// <summary>The derivative of a term by a variable is the sum of the lower terms that are listed here for that pair.</summary>
    public (int Term, int Variable, int Lower)[] Partials { get; }

    /// <summary>The number of terms, without making them. A double, so that it cannot overflow.</summary>
    public static double Count(ProcessWindow window, ProcessDictionary dictionary)
    {
        int s = Nonlinear(window, dictionary.Variables).Length;
        return Monomial.Count(s, dictionary.Degree) + (Monomial.Count(s, dictionary.CrossDegree) * (window.Size - s));
    }

    /// <summary>How many of the leading terms a shorter window has.</summary>
    public int SizeAt(int delay) => _terms.Count(term => Age(term) < delay);

    /// <summary>The entries of the terms' covariance that white noise of unit size on the readings causes.</summary>
    /// <remarks>
    /// The stages of the filter are uncorrelated. That gives the linear terms exactly, and the others are given a typical share.
    /// </remarks>
    public IEnumerable<(int Row, int Column, double Value)> SensorNoise(double pole)
    {
        bool IsReading(int variable) => variable < _signalOf.Length && _signalOf[variable] >= _window.Drivers;
        double stage = (1 - pole) / (1 + pole);
        (int Term, int Entry)[] linear =
            [.. _terms.Index().Where(t => t.Item.Factors is [var f] && IsReading(f)).Select(t => (t.Index, t.Item.Factors[0]))];
        return (from a in linear
                from b in linear
                where _signalOf[a.Entry] == _signalOf[b.Entry]
                let older = (_ages[a.Entry] > 0 ? 1 : 0) + (_ages[b.Entry] > 0 ? 1 : 0)
                select (a.Term, b.Term, stage * (older == 1 ? -1 : older == 2 && a == b ? 2 : 1)))
            .Concat(_terms.Index()
                .Where(t => t.Item.Degree > 1 && t.Item.Factors.Any(IsReading))
                .Select(t => (t.Index, t.Index, stage / (t.Item.Degree * t.Item.Degree))));
    }

    /// <summary>The newest entry of the signal that an entry belongs to.</summary>
    public int NewestOf(int entry) => _newest[entry];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> window, Span<double> terms)
    {
        Span<double> variables = _ages.Length <= 256 ? stackalloc double[_ages.Length] : new double[_ages.Length];
        for (int i = 0; i < _newest.Length; i++)
        {
            variables[i] = _newest[i] == i ? window[i] : window[i] - window[_newest[i]];
        }

        if (_custom.Length > 0)
        {
            Custom(window).CopyTo(variables[_newest.Length..]);
        }

        terms[0] = 1;
        for (int t = 0; t < _products.Length; t++)
        {
            terms[t + 1] = terms[_products[t].Earlier] * variables[_products[t].Variable];
        }
    }

    /// <summary>The custom observables at a window.</summary>
    public double[] Custom(ReadOnlySpan<double> window)
    {
        double[] values = [.. window[.._window.Size].ToArray().Select((entry, i) => _window.Signals[_signalOf[i]].ToUser(entry))];
        return [.. _custom.Select(custom => custom.Evaluate(values))];
    }

    /// <summary>The sum of the terms with these coefficients, as a polynomial in the entries themselves.</summary>
    public Polynomial Expand(double[] coefficients) => new Polynomial(_terms.Zip(coefficients)).Substitute(Shifted(-1));

    /// <summary>Undoes <see cref="Expand"/>.</summary>
    public double[] Coefficients(Polynomial polynomial)
    {
        Dictionary<Monomial, double> terms = polynomial.Substitute(Shifted(1)).Terms.ToDictionary();
        return [.. _terms.Select(term => terms.GetValueOrDefault(term))];
    }

    private static int[] Nonlinear(ProcessWindow window, NonlinearIn variables) => variables == NonlinearIn.Window
        ? [.. Enumerable.Range(0, window.Size)]
        : [.. Enumerable.Range(0, window.Signals.Count)
            .Where(signal => variables != (signal < window.Drivers ? NonlinearIn.Outputs : NonlinearIn.Inputs))
            .Select(signal => window.Entry(signal, 0))];

    private int Age(Monomial term) => term.Degree == 0 ? 0 : term.Factors.Max(factor => _ages[factor]);

    private Polynomial[] Shifted(int sign) =>
    [
        .. _ages.Select((age, i) => age == 0 ? Polynomial.Variable(i) : Polynomial.Variable(i) + (sign * Polynomial.Variable(_newest[i]))),
    ];
}
