using KoopmanDsl.Symbolics.Polynomials;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Optimization.Proof;

/// <summary>Checks a sum-of-squares witness in exact arithmetic. It uses nothing of the solver or of the lowering.</summary>
internal static class SosCheck
{
    /// <summary>Proves that a symmetric matrix is positive definite at every z where <paramref name="region"/> is not negative.</summary>
    /// <param name="claim">What this proves, for the message of a failure.</param>
    /// <param name="matrix">M(z).</param>
    /// <param name="region">g(z). Zero stands for all of space.</param>
    /// <param name="witness">Gram matrices that make M − g·S and S sums of squares, up to rounding.</param>
    /// <exception cref="ProofException">The witness does not prove it.</exception>
    public static void RequirePositive(string claim, ExactMatrix matrix, ExactPolynomial region, SosWitness witness)
    {
        if (witness.Multiplier is { } multiplier)
        {
            Dyadic[][] multiplierGram = Read(multiplier, matrix.Rows);
            ProofException.Require(
                Definiteness.IsPositive(multiplierGram), $"{claim}: the multiplier's Gram matrix is not positive definite");
            matrix -= region * Expand(multiplier.Basis, multiplierGram, matrix.Rows);
        }

        IReadOnlyList<BasisElement> basis = witness.Gram.Basis;
        Dyadic[][] gram = Read(witness.Gram, matrix.Rows);
        ProofException.Require(Definiteness.IsPositive(gram), $"{claim}: the Gram matrix is not positive definite");

        // With the constant in every row, Z(z) has full rank at every z, so Q ≻ 0 makes the matrix definite and not just semidefinite.
        ProofException.Require(
            basis.Where(element => element.Monomial.Degree == 0).Select(element => element.Row).Distinct().Count() == matrix.Rows,
            $"{claim}: a row of the Gram basis lacks the constant");
        Fold(claim, matrix - Expand(basis, gram, matrix.Rows), basis, gram);
        ProofException.Require(Definiteness.IsPositive(gram), $"{claim}: the Gram matrix does not match the model and the law");
    }

    private static Dyadic[][] Read(GramMatrix gram, int order)
    {
        IReadOnlyList<BasisElement> basis = gram.Basis;
        ProofException.Require(
            gram.Lower.Length == basis.Count && Enumerable.Range(0, basis.Count).All(i =>
                gram.Lower[i].Length == i + 1 && basis[i].Row < order && basis[i].Row >= (i == 0 ? 0 : basis[i - 1].Row)),
            "a Gram matrix does not fit its basis");
        return [.. gram.Lower.Select(row => row.Select(value => (Dyadic)value).ToArray())];
    }

    /// <summary>ZᵀQZ.</summary>
    private static ExactMatrix Expand(IReadOnlyList<BasisElement> basis, Dyadic[][] gram, int order)
    {
        ILookup<int, int> ofRow = Enumerable.Range(0, basis.Count).ToLookup(index => basis[index].Row);
        return new(order, order, (row, column) => new(
            from i in ofRow[row]
            from j in ofRow[column]
            select (basis[i].Monomial * basis[j].Monomial, gram[Math.Max(i, j)][Math.Min(i, j)])));
    }

    /// <summary>Adds each coefficient of the mismatch to one entry of Q that produces it, after which ZᵀQZ is exactly the matrix.</summary>
    private static void Fold(string claim, ExactMatrix mismatch, IReadOnlyList<BasisElement> basis, Dyadic[][] gram)
    {
        Dictionary<Slot, (int I, int J)> producer = [];
        for (int i = 0; i < basis.Count; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                producer.TryAdd(new(basis[i].Row, basis[j].Row, basis[i].Monomial * basis[j].Monomial), (i, j));
            }
        }

        for (int row = 0; row < mismatch.Rows; row++)
        {
            for (int column = 0; column <= row; column++)
            {
                foreach ((Monomial monomial, Dyadic coefficient) in mismatch[row, column].Terms)
                {
                    ProofException.Require(
                        producer.TryGetValue(new(row, column, monomial), out (int I, int J) entry),
                        $"{claim}: the Gram basis cannot produce one of the terms");
                    gram[entry.I][entry.J] += row == column && entry.I != entry.J ? coefficient * 0.5 : coefficient;
                }
            }
        }
    }
}
