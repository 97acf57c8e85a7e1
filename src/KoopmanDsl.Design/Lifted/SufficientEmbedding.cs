using KoopmanDsl.Model.Designs.Lifted;
using KoopmanDsl.Optimization.Proof;
using KoopmanDsl.Optimization.Sos;
using KoopmanDsl.Symbolics.Sos;

namespace KoopmanDsl.Design.Lifted;

/// <summary>Turns a solution of the sufficient program into a witness of the theorem as printed, so that one check serves both.</summary>
/// <remarks>The full matrix is the small one plus u_d·[tI, gP; ⋆, Y] for each channel, whose Gram matrix is a Kronecker product.</remarks>
internal static class SufficientEmbedding
{
    public static SosWitness Embed(LiftedShape shape, SosSolution solution, GramMatrix denominator)
    {
        int n = shape.Size, next = n;
        int[] lastRows = [.. Enumerable.Range(shape.Order(LiftedForm.Full) - n, n)];
        List<int> keptRows = [.. Enumerable.Range(0, n)];
        List<GramMatrix> parts = [];
        foreach (ResidualChannel channel in shape.Channels)
        {
            if (channel.HasState)
            {
                parts.Add(Kronecker(
                    solution.Witness(LiftedProgram.StateBlock(channel)).Gram, denominator, [.. Enumerable.Range(next, n), .. lastRows]));
                next += n;
            }

            if (channel.HasInput)
            {
                keptRows.AddRange(Enumerable.Range(next, shape.Inputs));
                next += shape.Inputs;
            }
        }

        keptRows.AddRange(lastRows);
        GramMatrix Moved(GramMatrix gram) =>
            gram with { Basis = [.. gram.Basis.Select(element => element with { Row = keptRows[element.Row] })] };
        SosWitness small = solution.Witness(LiftedProgram.Decrease);
        return new(Sum([Moved(small.Gram), .. parts]), small.Multiplier is null ? null : Moved(small.Multiplier));
    }

    private static GramMatrix Kronecker(GramMatrix constant, GramMatrix polynomial, int[] rows)
    {
        static double At(GramMatrix gram, int i, int j) => gram.Lower[Math.Max(i, j)][Math.Min(i, j)];
        int k = polynomial.Basis.Count;
        return new(
            [.. rows.SelectMany(row => polynomial.Basis.Select(element => element with { Row = row }))],
            [.. Enumerable.Range(0, rows.Length * k).Select(i =>
                Enumerable.Range(0, i + 1).Select(j => At(constant, i / k, j / k) * At(polynomial, i % k, j % k)).ToArray())]);
    }

    private static GramMatrix Sum(GramMatrix[] parts)
    {
        BasisElement[] basis =
            [.. parts.SelectMany(part => part.Basis).Distinct().OrderBy(element => element.Row).ThenBy(element => element.Monomial)];
        double[][] lower = [.. basis.Select((_, row) => new double[row + 1])];
        foreach (GramMatrix part in parts)
        {
            int[] place = [.. part.Basis.Select(element => Array.IndexOf(basis, element))];
            for (int i = 0; i < place.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    lower[Math.Max(place[i], place[j])][Math.Min(place[i], place[j])] += part.Lower[i][j];
                }
            }
        }

        return new(basis, lower);
    }
}
