using System.Runtime.CompilerServices;
using KoopmanDsl.Identification.Evidence;
using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Identification.Rivals;

/// <summary>Evaluates a rival's terms. A product sees its factors clamped to the data, beyond which a polynomial is fiction.</summary>
internal sealed class TermTable(Monomial[] terms, History history, PlantMemory layout)
{
    private readonly (int Entry, double Low, double High)[][] _factors =
    [
        .. terms.Select(term => term.Factors.Select(entry => term.Degree == 1
            ? (entry, double.NegativeInfinity, double.PositiveInfinity)
            : (entry, history.Spans[layout.SignalAt(entry)].Low, history.Spans[layout.SignalAt(entry)].High)).ToArray()),
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double[] memory, Span<double> values)
    {
        for (int term = 0; term < _factors.Length; term++)
        {
            double product = 1;
            foreach ((int entry, double low, double high) in _factors[term])
            {
                product *= Math.Clamp(memory[entry], low, high);
            }

            values[term] = product;
        }
    }
}
