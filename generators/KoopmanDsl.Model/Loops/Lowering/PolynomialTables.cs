using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Loops;

/// <summary>Lowers a polynomial that is too long for straight-line code, as a loop over tables.</summary>
internal static class PolynomialTables
{
    /// <summary>The most terms of straight-line code.</summary>
    public const int UnrolledLimit = 800;

    /// <summary>Declares the sum. The array holds the polynomial's variables.</summary>
    public static Statement[] LookUp(this TableList tables, Variable sum, Polynomial polynomial, Variable variables)
    {
        string name = char.ToUpperInvariant(sum.Name[0]) + sum.Name.Substring(1);
        if (polynomial.Terms.All(term => term.Monomial.Degree == 1))
        {
            double[] gains = [.. Enumerable.Range(0, variables.Length).Select(i => polynomial[Monomial.Of(i)])];
            return [new Dot(sum, tables.Reals($"{name}Gains", "The coefficient of each variable.", gains), 0, variables, gains.Length)];
        }

        List<int> starts = [0];
        foreach ((Monomial monomial, _) in polynomial.Terms)
        {
            starts.Add(starts[starts.Count - 1] + monomial.Degree);
        }

        Variable coefficients =
            tables.Reals($"{name}Coefficients", "Of each term.", [.. polynomial.Terms.Select(term => term.Coefficient)]);
        Variable start = tables.Wholes($"{name}Starts", "Where the factors of each term start.", starts), product = new("product");
        Variable factors = tables.Wholes(
            $"{name}Factors",
            "The variables of one term after another.",
            polynomial.Terms.SelectMany(t => t.Monomial.Factors).DefaultIfEmpty());
        return
        [
            new Declare(sum),
            For.Over("term", 0, polynomial.Terms.Count, term =>
            [
                new Declare(product),
                new Assign(product, coefficients[term]),
                For.Over("k", start[term], start[term + 1], k => [new Assign(product, product * variables[factors[k]])]),
                new Assign(sum, sum + product),
            ]),
        ];
    }
}
