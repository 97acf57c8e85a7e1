using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Symbolics.Polynomials;
using static KoopmanDsl.Identification.Fitted.FittedThresholds;

namespace KoopmanDsl.Identification.Rivals;

/// <summary>Terms that a rival may have beyond a constant and the design's window. Their variables are entries of the memory.</summary>
/// <param name="Name">What they add, in words. Empty where they add nothing.</param>
/// <param name="Terms">The terms.</param>
internal sealed record Extension(string Name, IReadOnlyList<Monomial> Terms)
{
    public static Extension None { get; } = new("", []);
}

/// <summary>The ways in which a plant may differ from a design's model: by curvature, by a longer memory, or by a drift.</summary>
internal sealed class RivalTerms
{
    private readonly PlantMemory _memory;
    private readonly History _history;
    private readonly int _firstInputLag;

    public RivalTerms(Inquiry inquiry, History history, PlantMemory memory)
    {
        (_memory, _history, _firstInputLag) = (memory, history, inquiry.HasDirectTerm ? 0 : 1);
        Window = [.. Lags(inquiry.Delay)];
        Curves = [.. Distinct(Curved([.. Lags(Math.Min(inquiry.Delay, CurvedLags))]))];
        Memories = [.. Distinct(Longer(inquiry.Delay))];
    }

    public static Extension Drift { get; } = new("a drift", [Monomial.Of(PlantMemory.Time)]);

    /// <summary>The entries that the design's model sees.</summary>
    public int[] Window { get; }

    /// <summary>The terms of every rival.</summary>
    public IEnumerable<Monomial> Plain => Window.Prepend(PlantMemory.One).Select(entry => Monomial.Of(entry));

    public IReadOnlyList<Extension> Curves { get; }

    public IReadOnlyList<Extension> Memories { get; }

    private static IEnumerable<Extension> Distinct(IEnumerable<Extension> extensions) => extensions
        .Where(extension => extension.Terms.Count is > 0 and <= MostExtraTerms)
        .DistinctBy(extension => string.Join(' ', extension.Terms.Order()))
        .Prepend(Extension.None);

    private IEnumerable<int> Lags(int most) =>
        from signal in Enumerable.Range(0, _history.Signals.Count)
        from lag in Enumerable.Range(0, most + 1)
        where lag >= (signal < _history.Inputs ? _firstInputLag : 1)
        select _memory.Lagged(signal, lag);

    private IEnumerable<Extension> Curved(int[] entries)
    {
        // A signal with k levels shows nothing of its k-th power, and a rival must not make one up.
        int[] levels = [.. _history.Signals.Select((_, signal) => signal < _history.Inputs ? Levels.Of(_history, signal) : int.MaxValue)];
        Extension Of(string name, IEnumerable<Monomial> terms) => new(
            name,
            [.. terms.Distinct().Where(term => term.Factors.CountBy(entry => entry).All(f => f.Value < levels[_memory.SignalAt(f.Key)]))]);
        IEnumerable<Monomial> Powers(int most) =>
            from entry in entries from power in Enumerable.Range(2, most - 1) select Monomial.Of(Enumerable.Repeat(entry, power));
        IEnumerable<Monomial> All(int degree) => Monomial.Count(entries.Length, degree) > 2 * MostExtraTerms
            ? []
            : Monomial.All(entries.Length, 2, degree).Select(term => Monomial.Of(term.Factors.Select(factor => entries[factor])));

        yield return Of("a gain that varies", Powers(3));
        yield return Of("a gain that varies", Powers(5));
        yield return Of("terms of degree 2", All(2));
        yield return Of("terms of degree 3", All(3));
        yield return Of("terms of degree 5", All(5));
        yield return Of(
            "dynamics that vary with the output",
            from output in Enumerable.Range(_history.Inputs, _history.Outputs)
            from entry in entries
            from power in Enumerable.Range(1, 2)
            select Monomial.Of(Enumerable.Repeat(_memory.Lagged(output, 1), power).Append(entry)));
    }

    private IEnumerable<Extension> Longer(int delay)
    {
        Extension Of(string name, int lags, params IEnumerable<int> filters) => new(
            name,
            [.. Lags(Math.Min(lags, _memory.Depth)).Except(Window).Concat(filters.SelectMany(_memory.Filter)).Select(e => Monomial.Of(e))]);

        yield return Of("a longer window", delay + 2);
        yield return Of("a longer window", _memory.Depth);
        foreach ((int filter, double tau) in _memory.TimeConstants.Index())
        {
            yield return Of(Invariant($"a slow mode (a memory of some {tau:F0} samples)"), delay + 2, filter);
        }

        if (_memory.TimeConstants.Length > 1)
        {
            yield return Of("a slow mode", delay + 2, Enumerable.Range(0, _memory.TimeConstants.Length));
        }
    }
}
