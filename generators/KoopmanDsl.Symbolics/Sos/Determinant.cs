namespace KoopmanDsl.Symbolics.Sos;

/// <summary>The volume of an ellipsoid, as an objective that a semidefinite solver can maximise.</summary>
internal static class Determinant
{
    /// <summary>Adds an unknown that can reach, and never pass, the n-th root of det P.</summary>
    /// <remarks>
    /// [P, Z; Zᵀ, diag Z] ⪰ 0 with triangular Z gives ∏ Zᵢᵢ ≤ det P, and a tree of 2 × 2 blocks takes the geometric mean.
    /// </remarks>
    public static AffineMatrix DeterminantRoot(this ProgramBuilder program, AffineMatrix matrix)
    {
        int order = matrix.Rows;
        AffineMatrix factor = program.Unknown("Z", order, order, (row, column) => row >= column ? 0 : -1);
        List<AffineMatrix> level = [.. Enumerable.Range(0, order).Select(i => factor[i, i])];
        program.RequirePsd("determinant", AffineMatrix.Bordered(matrix, factor, AffineMatrix.Diagonal(level)), strict: false);

        // Padding the tree with the mean itself leaves the mean unchanged.
        AffineMatrix mean = program.Unknown("size");
        while (level.Count < 2 || (level.Count & (level.Count - 1)) != 0)
        {
            level.Add(mean);
        }

        for (int node = 0; node + 1 < level.Count; node += 2)
        {
            bool isRoot = node + 2 == level.Count;
            AffineMatrix parent = isRoot ? mean : program.Unknown($"mean{node / 2}");
            program.RequirePsd($"geometric mean {node / 2}", AffineMatrix.Bordered(level[node], parent, level[node + 1]), strict: false);
            if (!isRoot)
            {
                level.Add(parent);
            }
        }

        return mean;
    }
}
