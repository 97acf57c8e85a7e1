namespace KoopmanDsl.Model;

/// <summary>The sizes past which an SOS program is refused before it is built.</summary>
internal static class ProgramLimits
{
    /// <summary>The solver factors a dense matrix of this order in every iteration: 0.5 GB and some seconds at the limit.</summary>
    public const int Unknowns = 8000;

    /// <summary>A <c>Structured</c> design solves dozens of programs, so its limit is lower.</summary>
    public const int StructuredUnknowns = 4000;

    /// <summary>The tables of a <c>Structured</c> program grow with the cube of its window.</summary>
    public const int StructuredWindow = 24;

    /// <summary>Above this, <c>Structured</c> keeps to a linear law, whose program is much smaller.</summary>
    public const int QuadraticLawUnknowns = 1600;
}
