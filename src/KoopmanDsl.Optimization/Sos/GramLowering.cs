using KoopmanDsl.Optimization.Sdp;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Optimization.Sos;

/// <summary>Turns an SOS program into a semidefinite one, with a block for each Gram matrix.</summary>
/// <remarks>
/// Each matching row is solved for one of its Gram entries, and each of the others becomes a free variable.
/// So the rows hold by construction, and the solver sees matrix inequalities only. The program's unknowns come first in x.
/// </remarks>
internal static class GramLowering
{
    /// <param name="program">The program.</param>
    /// <param name="arguments">Its numbers.</param>
    /// <param name="margin">The least eigenvalue of every strict Gram matrix. The blocks are Q − margin·I.</param>
    public static SdpProblem Lower(SosProgram program, SosArguments arguments, double margin)
    {
        double[] values = arguments.For(program);
        double Value(Product product) => product.Scale * (product.Argument == Product.None ? 1 : values[product.Argument]);

        int variables = program.Unknowns.Sum(matrix => matrix.Slots.Count);
        List<SdpEntry> entries = [];
        for (int block = 0; block < program.Constraints.Count; block++)
        {
            SosConstraint constraint = program.Constraints[block];
            Dictionary<Slot, GramEntry> solvedFor = [];
            foreach ((Slot slot, GramEntry entry) in Entries(constraint.Basis))
            {
                if (!solvedFor.TryAdd(slot, entry))
                {
                    variables++;
                    entries.Add(entry.In(variables, block, 1));
                    entries.Add(solvedFor[slot].In(variables, block, -1));
                }
            }

            foreach (MatchingRow row in constraint.Rows)
            {
                GramEntry entry = solvedFor[row.Slot];
                foreach (Product product in row.Sum)
                {
                    // F₀ enters with a minus sign.
                    double value = product.Unknown == Product.None ? -Value(product) : Value(product);
                    if (value != 0)
                    {
                        entries.Add(entry.In(product.Unknown + 1, block, value));
                    }
                }
            }

            for (int i = 0; constraint.IsStrict && margin > 0 && i < constraint.Basis.Count; i++)
            {
                entries.Add(new(0, block, i, i, margin));
            }
        }

        double[] cost = new double[variables];
        foreach (Product product in program.Objective)
        {
            cost[product.Unknown] -= Value(product);
        }

        return new([.. program.Constraints.Select(constraint => constraint.Basis.Count)], cost, entries);
    }

    /// <summary>Whether the basis can produce every coefficient that the constraint asks for.</summary>
    public static bool CanMatch(SosConstraint constraint)
    {
        HashSet<Slot> reachable = [.. Entries(constraint.Basis).Select(entry => entry.Slot)];
        return constraint.Rows.All(row => reachable.Contains(row.Slot));
    }

    private static IEnumerable<(Slot Slot, GramEntry Entry)> Entries(IReadOnlyList<BasisElement> basis)
    {
        for (int i = 0; i < basis.Count; i++)
        {
            for (int j = i; j < basis.Count; j++)
            {
                (BasisElement a, BasisElement b) = (basis[i], basis[j]);
                yield return (new(a.Row, b.Row, a.Monomial * b.Monomial), new(i, j, i != j && a.Row == b.Row ? 2 : 1));
            }
        }
    }

    /// <summary>An entry of Q, and how often it counts in its coefficient: twice when its mirror image counts too.</summary>
    private readonly record struct GramEntry(int Row, int Column, int Count)
    {
        public SdpEntry In(int matrix, int block, double coefficient) => new(matrix, block, Row, Column, coefficient / Count);
    }
}
