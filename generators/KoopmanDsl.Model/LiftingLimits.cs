namespace KoopmanDsl.Model;

/// <summary>The sizes past which a lifting is refused, by the generator and the tool alike.</summary>
internal static class LiftingLimits
{
    public const int Signals = 64;

    public const int Delay = 1000;

    public const int Degree = 12;

    /// <summary>N, the entries of Ψ.</summary>
    public const int Size = 2000;

    /// <summary>N + m + mN, the columns of the least-squares problem.</summary>
    public const int Regressors = 5000;
}
