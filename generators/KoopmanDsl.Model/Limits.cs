namespace KoopmanDsl.Model;

/// <summary>The sizes past which a declaration is refused, by the generator, the tool and the library alike.</summary>
internal static class Limits
{
    /// <summary>Of each kind: states, inputs, disturbances, outputs.</summary>
    public const int Signals = 64;

    public const int Delay = 1000;

    public const int Degree = 12;

    /// <summary>N, the entries of Ψ.</summary>
    public const int Size = 2000;

    /// <summary>N + m + mN, the columns of the least-squares problem.</summary>
    public const int Regressors = 5000;

    /// <summary>The free-run steps over which a predictor can be refined.</summary>
    public const int Horizon = 1_000_000;

    /// <summary>The coefficients, over all outputs, that can be refined.</summary>
    public const int Refined = 2000;

    /// <summary>Half the degree of a rational law. It is far beyond any program that fits.</summary>
    public const int Alpha = 16;

    /// <summary>The solver factors a dense matrix of this order in every iteration: 0.5 GB and some seconds at the limit.</summary>
    public const int Unknowns = 8000;

    /// <summary>The same, for a design that solves dozens of programs.</summary>
    public const int SearchedUnknowns = 4000;

    /// <summary>The entries of a window whose variables a program is in. Its tables grow with the cube of that.</summary>
    public const int ProgramWindow = 24;
}
