using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Generators.Emit.Formulas;

/// <summary>
/// Writes polynomials into one method as nested sums, with one multiply-add for each term and every coefficient unchanged.
/// </summary>
internal sealed class HornerWriter(CodeWriter code)
{
    /// <summary>The most terms of a straight-line method. Beyond it, vector loops over a table are faster.</summary>
    public const int TermLimit = 400;

    // A long sum runs in several lanes, since each multiply-add must wait for the one before it in its lane.
    private const int TermsToALane = 5;
    private const int LaneLimit = 4;

    // Inner sums reuse their locals, because the JIT inlines no method that has more than 32.
    private readonly HashSet<string> _declared = [];

    /// <summary>Declares a local that holds the polynomial.</summary>
    public void Write(string name, Polynomial polynomial, IReadOnlyList<Operand> operands)
    {
        Term[] terms = [.. polynomial.Terms.Select(term => new Term(
            CSharp.Literal(term.Coefficient),
            term.Monomial.Format(index => operands[index].Label),
            [.. term.Monomial.Factors.OrderBy(index => operands[index].Age).ThenByDescending(index => index)]))];
        if (terms.All(term => term.Factors.Length == 0))
        {
            Assign(name, terms.Length == 0 ? "0.0" : terms[0].Coefficient);
        }
        else
        {
            Sum(name, terms, 0, operands);
        }
    }

    // Sums terms from which their first `depth` factors have been taken out.
    private void Sum(string name, Term[] terms, int depth, IReadOnlyList<Operand> operands)
    {
        Term? constant = terms.FirstOrDefault(term => term.Factors.Length == depth);
        IGrouping<int, Term>[] groups = [.. terms.Where(term => term.Factors.Length > depth).GroupBy(term => term.Factors[depth])
            .OrderByDescending(group => operands[group.Key].Age).ThenBy(group => group.Key)];
        int laneCount = Math.Max(1, Math.Min(LaneLimit, groups.Length / TermsToALane));
        string[] lanes = [name, .. Enumerable.Range(1, laneCount - 1).Select(lane => $"sum{depth}{(char)('a' + lane)}")];
        for (int i = 0; i < groups.Length; i++)
        {
            Term? single = groups[i].ToArray() is [var only] && only.Factors.Length == depth + 1 ? only : null;
            string factor = single?.Coefficient ?? $"sum{depth + 1}", operand = operands[groups[i].Key].Code, lane = lanes[i % laneCount];
            if (single is null)
            {
                Sum(factor, [.. groups[i]], depth + 1, operands);
            }

            string? addend = i >= laneCount ? lane : i == 0 ? constant?.Coefficient : null;
            string labels = CSharp.List(new[] { single, i == 0 ? constant : null }.OfType<Term>().Select(term => term.Label));
            Assign(lane, addend is null ? $"{factor} * {operand}" : $"double.MultiplyAddEstimate({factor}, {operand}, {addend})", labels);
        }

        if (laneCount > 1)
        {
            Assign(name, laneCount == 4 ? $"({lanes[0]} + {lanes[1]}) + ({lanes[2]} + {lanes[3]})" : string.Join(" + ", lanes));
        }
    }

    private void Assign(string name, string value, string comment = "") =>
        code.Line($"{(_declared.Add(name) ? "double " : "")}{name} = {value};", comment.Length == 0 ? null : comment);

    private sealed record Term(string Coefficient, string Label, int[] Factors);
}
