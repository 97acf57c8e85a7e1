using System.Runtime.CompilerServices;

namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>
/// Finds sᵢ and a diagonal D for which every sᵢ·D Fᵢ D has norm 1 and the rows are even. The units of a variable or of F₀ never change
/// the scaled problem. Blocks keep their own units unless those are plainly uneven, as a small coefficient is then taken to be meant.
/// </summary>
internal sealed class Equilibration
{
    private const int Passes = 2;

    /// <summary>Scales <paramref name="terms"/> in place.</summary>
    public Equilibration(Span<Term> terms, int matrices, BlockPartition partition)
    {
        MatrixScales = new double[matrices];
        LineScales = new double[partition.Lines];
        Array.Fill(MatrixScales, 1);
        Array.Fill(LineScales, 1);
        NormaliseMatrices(terms);
        if (Unevenness.IsPresent(terms, partition))
        {
            ScaleLines(terms, BlockUnits.LineFactors(terms, partition));
        }

        for (int pass = 0; pass < Passes; pass++)
        {
            ScaleLines(terms, BalancingFactors(terms));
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
            // Dividing by the largest entry first keeps the squares from overflowing.
            double largest = SdpThresholds.Tiny, squares = 0;
            for (; end < terms.Length && terms[end].Matrix == terms[start].Matrix; end++)
            {
                largest = double.MaxNative(largest, Math.Abs(terms[end].Value));
            }

            double scale = 1 / largest;
            foreach (ref Term term in terms[start..end])
            {
                squares += term.Weight * scale * (term.Value * scale);
            }

            scale /= Math.Sqrt(Math.Max(1, squares));
            MatrixScales[terms[start].Matrix] *= scale;
            foreach (ref Term term in terms[start..end])
            {
                term.Value *= scale;
            }
        }
    }

    /// <summary>The factors that bring the norm of each line, over all matrices, towards 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] BalancingFactors(Span<Term> terms)
    {
        double[] factors = new double[LineScales.Length];
        foreach (ref Term term in terms)
        {
            double square = term.Value * term.Value;
            factors[term.Row] += square;
            factors[term.Column] += term.Row == term.Column ? 0 : square;
        }

        foreach (ref double factor in factors.AsSpan())
        {
            factor = factor > 0 ? 1 / Math.Sqrt(Math.Sqrt(factor)) : 1;
        }

        return factors;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScaleLines(Span<Term> terms, double[] factors)
    {
        for (int line = 0; line < factors.Length; line++)
        {
            LineScales[line] *= factors[line];
        }

        foreach (ref Term term in terms)
        {
            term.Value *= factors[term.Row] * factors[term.Column];
        }

        NormaliseMatrices(terms);
    }
}
