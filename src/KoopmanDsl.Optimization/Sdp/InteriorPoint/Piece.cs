namespace KoopmanDsl.Optimization.Sdp.InteriorPoint;

/// <summary>An entry in the upper triangle of a block. Its weight counts its mirror image too.</summary>
internal readonly record struct Coefficient(int Position, ushort Row, ushort Column, double Weight);

/// <summary>The part of one Fᵢ in one block: a range of coefficients. Neither it nor a later piece has any above FirstRowOnwards.</summary>
internal readonly record struct Piece(int Variable, int Block, int Start, int End, int FirstRowOnwards);
