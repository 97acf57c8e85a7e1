namespace KoopmanDsl.Design.Tracking;

/// <summary>The thresholds by which a model's gradients become a set of slopes. Entries of the window are about ±1.</summary>
internal static class SlopeThresholds
{
    /// <summary>More windows would cost time and change nothing.</summary>
    public const int MostWindows = 4000;

    /// <summary>Calm is judged within so many bands of the first output, lest a range in which the plant is quick be left out.</summary>
    public const int Bands = 8;

    /// <summary>The share of the windows that a range leaves out at either end, and that may have a steeper curve than "high".</summary>
    public const double Trimmed = 0.003, SteepShare = 0.1;

    /// <summary>An entry with a narrower range than this, or with fewer levels, shows nothing of how the slopes depend on it.</summary>
    public const double LeastRange = 0.01;

    /// <inheritdoc cref="LeastRange"/>
    public const int LeastLevels = 5;

    /// <summary>Gradients whose weighted squares vary by less than this are constant but for rounding.</summary>
    public const double LeastVariation = 1e-20;

    /// <summary>Windows out to this multiple of a box's half width are fitted too, which steadies the slopes at its ends.</summary>
    public const double BoxMargin = 1.1;

    /// <summary>A box needs so many windows, doubled for each of its axes, and so many more for each degree of its polynomial.</summary>
    public const int LeastWindows = 10, WindowsForEachDegree = 40;

    /// <summary>The scatter at a knot is that of a bell an eighth of the box wide, or of one that holds so many windows.</summary>
    public const double LeastBellVariance = 1.0 / 256;

    /// <inheritdoc cref="LeastBellVariance"/>
    public const int BellWindows = 20;

    /// <summary>A learned curve's slope is taken over this much to either side, since one segment's is rough.</summary>
    public const double CurveReach = 0.03;

    /// <summary>In weighing the outputs' bounds, each counts as reaching every other by this share, lest a weight be infinite.</summary>
    public const double LeastCoupling = 1e-4;

    /// <summary>A spread is raised by this share of its trace and by that floor, so that it is definite in exact arithmetic.</summary>
    public const double DefiniteShare = 1e-10, DefiniteFloor = 1e-18;

    /// <summary>The ridge, relative and absolute, that keeps a polynomial finite where s takes few values.</summary>
    public const double RidgeShare = 1e-7, RidgeFloor = 1e-12;
}
