namespace KoopmanDsl.Optimization.Sdp;

/// <summary>An entry of F₀ (Matrix 0) or Fᵢ (i, from 1) and its mirror image. Blocks, rows and columns count from 0.</summary>
internal readonly record struct SdpEntry(int Matrix, int Block, int Row, int Column, double Value);

/// <summary>SDPA's form: minimise cᵀx subject to X = Σ xᵢFᵢ − F₀ ⪰ 0. Its dual maximises F₀•Y subject to Fᵢ•Y = cᵢ, Y ⪰ 0.</summary>
/// <param name="BlockSizes">The order of each block, negative for a diagonal one.</param>
/// <param name="Cost">c.</param>
/// <param name="Entries">One triangle of each matrix, in any order. Entries at the same place add up.</param>
internal sealed record SdpProblem(IReadOnlyList<int> BlockSizes, double[] Cost, IReadOnlyList<SdpEntry> Entries);
