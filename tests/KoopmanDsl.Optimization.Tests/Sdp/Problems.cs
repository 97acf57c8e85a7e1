using System.Text;
using KoopmanDsl.Optimization.Sdp;
using MathNet.Numerics.LinearAlgebra;

namespace KoopmanDsl.Optimization.Tests.Sdp;

/// <summary>Problems with known answers, and changes that must not alter a verdict.</summary>
internal static class Problems
{
    public static SdpProblem Parse(string text) => SdpaReader.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "test.dat-s");

    public static SdpProblem Sdplib(string name) => SdpaReader.Read(Repository.Shared($"sdplib/{name}.dat-s"));

    /// <summary>Chooses x and complementary X and Y, then the F₀ and c that make them optimal. F₁ = I gives an interior.</summary>
    public static (SdpProblem Problem, double Optimum) Planted(int seed)
    {
        var random = new Random(seed);
        int[] sizes = [random.Next(4, 30), .. Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(1, 7)), -random.Next(1, 30)];
        int variables = random.Next(2, 3 * sizes[0] / 2);
        double[] x = [.. Enumerable.Range(0, variables).Select(_ => random.NextDouble() - 0.5)], cost = new double[variables];
        double[] densities = [.. x.Select(_ => random.Next(3) == 0 ? 0.8 : 0.05)];
        List<SdpEntry> entries = [];
        for (int block = 0; block < sizes.Length; block++)
        {
            int order = Math.Abs(sizes[block]);
            Matrix<double> q = sizes[block] < 0
                ? Matrix<double>.Build.DenseIdentity(order)
                : Matrix<double>.Build.Random(order, order, random.Next()).QR().Q;
            double[] spectrum = [.. Enumerable.Range(0, order).Select(i => (0.1 + random.NextDouble()) * (i % 2 == 0 ? 1 : -1))];
            Matrix<double> Part(int sign) =>
                q * Matrix<double>.Build.DenseOfDiagonalArray([.. spectrum.Select(s => Math.Max(0, sign * s))]) * q.Transpose();
            Matrix<double> slack = Part(-1), dual = Part(1);
            for (int row = 0; row < order; row++)
            {
                for (int column = row; column < (sizes[block] < 0 ? row + 1 : order); column++)
                {
                    entries.Add(new SdpEntry(0, block, row, column, -slack[row, column]));
                    for (int i = 0; i < variables; i++)
                    {
                        if (i == 0 ? row == column : random.NextDouble() < densities[i])
                        {
                            double value = i == 0 ? 1 : random.NextDouble() - 0.5;
                            entries.AddRange(new(i + 1, block, column, row, value), new(0, block, row, column, x[i] * value));
                            cost[i] += (row == column ? 1 : 2) * value * dual[row, column];
                        }
                    }
                }
            }
        }

        return (new SdpProblem(sizes, cost, entries), cost.Zip(x, (c, value) => c * value).Sum());
    }

    /// <summary>The Lovász number of a complete bipartite graph, which is the size of a side: half of the order.</summary>
    public static SdpProblem BipartiteLovasz(int order)
    {
        var pairs = from row in Enumerable.Range(0, order) from column in Enumerable.Range(row, order - row) select (row, column);
        var edges = pairs.Where(pair => (pair.column - pair.row) % 2 == 1).ToArray();
        return new(
            [order],
            [1, .. new double[edges.Length]],
            [
                .. pairs.Select(pair => new SdpEntry(0, 0, pair.row, pair.column, 1)),
                .. Enumerable.Range(0, order).Select(i => new SdpEntry(1, 0, i, i, 1)),
                .. edges.Select((edge, i) => new SdpEntry(i + 2, 0, edge.row, edge.column, 1)),
            ]);
    }

    /// <summary>Multiplies each entry and each cost, whose variables count from 1, by its own factor.</summary>
    public static SdpProblem Scaled(this SdpProblem problem, Func<SdpEntry, double> entryFactor, Func<int, double> costFactor) => new(
        problem.BlockSizes,
        [.. problem.Cost.Select((cost, i) => cost * costFactor(i + 1))],
        [.. problem.Entries.Select(entry => entry with { Value = entry.Value * entryFactor(entry) })]);

    /// <summary>Adds a variable whose matrix and cost combine those of the first ones. With no weights it is empty.</summary>
    public static SdpProblem WithCombination(this SdpProblem problem, params double[] weights) => new(
        problem.BlockSizes,
        [.. problem.Cost, weights.Zip(problem.Cost, (weight, cost) => weight * cost).Sum()],
        [
            .. problem.Entries,
            .. problem.Entries.Where(entry => entry.Matrix >= 1 && entry.Matrix <= weights.Length)
                .Select(entry => entry with { Matrix = problem.Cost.Length + 1, Value = entry.Value * weights[entry.Matrix - 1] }),
        ]);
}
