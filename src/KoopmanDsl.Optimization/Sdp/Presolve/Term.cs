namespace KoopmanDsl.Optimization.Sdp.Presolve;

/// <summary>An entry in the upper triangle of Fᵢ. Its row and column are lines of a <see cref="BlockPartition"/>.</summary>
internal struct Term(int matrix, int row, int column, double value)
{
    public readonly int Matrix = matrix;
    public readonly int Row = row;
    public readonly int Column = column;
    public double Value = value;

    /// <summary>What the entry and its mirror image count for in an inner product.</summary>
    public readonly double Weight => Row == Column ? Value : 2 * Value;
}
