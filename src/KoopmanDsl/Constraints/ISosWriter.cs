using System.ComponentModel;

namespace KoopmanDsl.CompilerServices;

/// <summary>Receives the tables of generated SOS programs. It is for generated code and KoopmanDsl.Design.</summary>
/// <remarks>
/// A monomial is named by its place in the program's table. A sum is its number of products, then for each its scale,
/// argument and unknown, where -1 stands for 1. Arguments and unknowns are numbered through, slot by slot.
/// </remarks>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface ISosWriter
{
    /// <summary>Starts a program. Each of its monomials is a degree, then that many variables.</summary>
    void BeginProgram(string name, ReadOnlySpan<int> monomials);

    /// <summary>A matrix of the model's numbers. Each slot is a row, a column and a monomial.</summary>
    void Argument(string name, ReadOnlySpan<int> slots);

    /// <summary>A matrix for the solver to find. Each slot is a row, a column and a monomial.</summary>
    void Unknown(string name, ReadOnlySpan<int> slots);

    /// <summary>Asks that a polynomial matrix be ZᵀQZ with Q ⪰ 0.</summary>
    /// <param name="name">What the constraint stands for.</param>
    /// <param name="strict">Whether Q must be definite.</param>
    /// <param name="basis">Z: each element is a row and a monomial.</param>
    /// <param name="rows">The coefficients that are not zero: each is a row, a column, a monomial and a sum.</param>
    void Constraint(string name, bool strict, ReadOnlySpan<int> basis, ReadOnlySpan<double> rows);

    /// <summary>Ends the program with the sum to maximise.</summary>
    void Maximize(ReadOnlySpan<double> sum);
}
