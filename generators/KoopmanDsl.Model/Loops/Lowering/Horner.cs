using KoopmanDsl.Symbolics.Polynomials;

namespace KoopmanDsl.Model.Loops;

/// <summary>
/// Lowers polynomials into one routine as nested sums, with one multiply-add for each term and every coefficient unchanged.
/// </summary>
internal sealed class Horner(Action<Statement> emit)
{
    /// <summary>The most terms of a routine that is worth inlining. Beyond it, vector loops over a table are faster.</summary>
    public const int TermLimit = 400;

    // A long sum runs in several lanes, since each multiply-add must wait for the one before it in its lane.
    private const int TermsToALane = 5;
    private const int LaneLimit = 4;

    private int _innerSums;

    /// <summary>Declares a local that holds the polynomial.</summary>
    public Variable Declare(string name, Polynomial polynomial, IReadOnlyList<Operand> operands)
    {
        Term[] terms = [.. polynomial.Terms.Select(term => new Term(
            term.Coefficient,
            Operand.Label(term.Monomial, operands),
            [.. term.Monomial.Factors.OrderBy(index => operands[index].Age).ThenByDescending(index => index)]))];
        return Sum(name, terms, 0, operands);
    }

    // Sums terms from which their first `depth` factors have been taken out.
    private Variable Sum(string name, Term[] terms, int depth, IReadOnlyList<Operand> operands)
    {
        IGrouping<int, Term>[] groups = [.. terms.Where(term => term.Factors.Length > depth).GroupBy(term => term.Factors[depth])
            .OrderByDescending(group => operands[group.Key].Age).ThenBy(group => group.Key)];
        int laneCount = Math.Max(1, Math.Min(LaneLimit, groups.Length / TermsToALane));
        List<Addend>[] lanes = [.. Enumerable.Range(0, laneCount).Select(_ => new List<Addend>())];
        lanes[0].AddRange(terms.Where(term => term.Factors.Length == depth).Select(term => new Addend(term.Coefficient, null, term.Label)));
        for (int i = 0; i < groups.Length; i++)
        {
            Value operand = operands[groups[i].Key].Value;
            lanes[i % laneCount].Add(groups[i].ToArray() is [var only] && only.Factors.Length == depth + 1
                ? new(only.Coefficient, operand, only.Label)
                : new(Sum($"sum{++_innerSums}", [.. groups[i]], depth + 1, operands), operand));
        }

        Variable total = new(name);
        Variable[] parts = laneCount == 1 ? [total] : [.. lanes.Select((_, lane) => new Variable($"{name}Part{lane + 1}"))];
        for (int lane = 0; lane < laneCount; lane++)
        {
            emit(new LetSum(parts[lane], terms.Length == 0 ? [new(0.0, null)] : lanes[lane]));
        }

        if (laneCount > 1)
        {
            emit(new Let(total, parts is [var a, var b, var c, var d] ? a + b + (c + d) : parts.Aggregate<Value>((x, y) => x + y)));
        }

        return total;
    }

    private sealed record Term(double Coefficient, string Label, int[] Factors);
}
