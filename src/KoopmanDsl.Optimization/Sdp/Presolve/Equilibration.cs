using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>
/// Finds sᵢ and a diagonal D for which every sᵢ·D Fᵢ D has norm 1 and all rows weigh about the same.
/// The first step divides each matrix by its own size, so the units of a variable or of F₀ do not change the scaled problem.
/// </summary>
internal sealed class Equilibration
{
    private const int Passes = 4;

    /// <summary>Scales <paramref name="terms"/> in place.</summary>
    public Equilibration(Span<Term> terms, int matrices, int lines)
    {
        MatrixScales = new double[matrices];
        LineScales = new double[lines];
        Array.Fill(MatrixScales, 1);
        Array.Fill(LineScales, 1);
        NormaliseMatrices(terms);
        for (int pass = 0; pass < Passes; pass++)
        {
            BalanceLines(terms);
            NormaliseMatrices(terms);
        }
    }

    /// <summary>sᵢ, with s₀ for F₀.</summary>
    public double[] MatrixScales { get; }

    /// <summary>The diagonal of D.</summary>
    public double[] LineScales { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void NormaliseMatrices(Span<Term> terms)
    {
        for (int start = 0, end = 0; start < terms.Length; start = end)
        {
            // Dividing by the largest entry keeps the squares from overflowing.
            double largest = 1e-300, squares = 0;
            for (; end < terms.Length && terms[end].Matrix == terms[start].Matrix; end++)
            {
                largest = double.MaxNative(largest, Math.Abs(terms[end].Value));
            }

            double scale = 1 / largest;
            foreach (ref Term term in terms[start..end])
            {
                squares += term.Weight * scale * (term.Value * scale);
            }

            scale /= Math.Sqrt(squares);
            MatrixScales[terms[start].Matrix] *= scale;
            foreach (ref Term term in terms[start..end])
            {
                term.Value *= scale;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BalanceLines(Span<Term> terms)
    {
        double[] factors = new double[LineScales.Length];
        foreach (ref Term term in terms)
        {
            double square = term.Value * term.Value;
            factors[term.Row] += square;
            factors[term.Column] += term.Row == term.Column ? 0 : square;
        }

        for (int line = 0; line < factors.Length; line++)
        {
            factors[line] = factors[line] > 0 ? 1 / Math.Sqrt(Math.Sqrt(factors[line])) : 1;
            LineScales[line] *= factors[line];
        }

        foreach (ref Term term in terms)
        {
            term.Value *= factors[term.Row] * factors[term.Column];
        }
    }
}
