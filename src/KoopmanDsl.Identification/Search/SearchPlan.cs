using KoopmanDsl.Identification.Liftings;
using static KoopmanDsl.Identification.Search.SearchThresholds;

namespace KoopmanDsl.Identification.Search;

/// <summary>Which liftings a search tries. A structure is a delay, a degree and a model.</summary>
internal static class SearchPlan
{
    public const int ShortHorizon = 16, LongHorizon = 64;

    private const int HighestDegree = 5, MostRegressors = 600, Leaders = 8, FeatureCount = 30, ShortLog = 5000;

    private static readonly int[] Delays = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24];
    private static readonly int[] TermCounts = [6, 10, 15, 20, 30, 45, 70, 100];
    private static readonly double[] RadialWidths = [0.15, 0.5, 1.5], FourierWidths = [0.5, 1.5];
    private static readonly double[] Ridges = [0, 1e-8, 1e-6, 1e-4, 1e-2];

    /// <summary>The structures with at least two windows to a regressor, smallest first.</summary>
    public static IEnumerable<LiftingSpec> Structures(LiftingSpec signals, Folds folds) =>
        from delay in Delays
        where delay <= folds.LongestDelay
        let windows = folds.Windows(delay)
        from degree in Enumerable.Range(1, HighestDegree)
        from model in (SurrogateModel[])[SurrogateModel.Linear, SurrogateModel.Bilinear]
        where model == SurrogateModel.Linear || signals.Inputs.Count > 0
        let structure = signals with { Delay = delay, Degree = degree, Model = model }
        where structure.RegressorCount() <= Math.Min(MostRegressors, windows / 2)
        orderby structure.RegressorCount()
        select structure;

    /// <summary>A structure with each ridge, and with each number of terms that leaves out a fair share.</summary>
    public static IEnumerable<LiftingSpec> Variants(LiftingSpec structure) =>
    [
        .. Ridges.Select(ridge => structure with { Ridge = ridge }),
        .. TermCounts.Where(terms => terms < FairShare * structure.RegressorCount()).Select(terms => structure with { Terms = terms }),
    ];

    /// <summary>The best of each structure: of those that are small enough to be certified, and of the leading ones.</summary>
    public static IEnumerable<LiftingSpec> Leading(IEnumerable<Candidate> ranked)
    {
        LiftingSpec[] best = [.. ranked.Select(candidate => candidate.Lifting).DistinctBy(Structure)];
        return best.Where(lifting => IsSmall(lifting) && lifting.Degree == 1).Union(best.Take(Leaders));
    }

    /// <summary>Nonlinear structures with few terms. On noisy logs they run badly after one-step fits, and well once refined.</summary>
    public static IEnumerable<LiftingSpec> Sparse(IEnumerable<LiftingSpec> structures) =>
        from structure in structures
        where structure is { Delay: <= 6, Degree: 2 or 3 } && structure.RegressorCount() is > 8 and <= 200
        select structure;

    public static IEnumerable<LiftingSpec> SparseVariants(LiftingSpec structure) =>
        Variants(structure).Where(variant => variant.Terms is > 0 and <= 15);

    /// <summary>A linear model of a short window, with each kind and width of features.</summary>
    public static IEnumerable<LiftingSpec> Featured(IEnumerable<LiftingSpec> structures, Folds folds) =>
        from structure in structures
        where structure is { Delay: <= 4 or 6, Degree: 1, Model: SurrogateModel.Linear }
        where structure.RegressorCount() + FeatureCount <= folds.Windows(structure.Delay) / 2
        from featured in RadialWidths.Select(width => structure with { RadialBases = FeatureCount, FeatureWidth = width })
            .Concat(FourierWidths.Select(width => structure with { FourierFeatures = FeatureCount, FeatureWidth = width }))
        select featured;

    /// <summary>Features overlap, so without a ridge their coefficients cancel one another.</summary>
    public static IEnumerable<LiftingSpec> FeaturedVariants(LiftingSpec structure) =>
        Ridges.Where(ridge => ridge >= CurvedRidge).Select(ridge => structure with { Ridge = ridge });

    /// <summary>A short log cannot pin all of the features down, and a few of them show their worth only once refined.</summary>
    public static IEnumerable<LiftingSpec> FewFeatures(LiftingSpec structure, Folds folds) =>
        TermCounts.Take(folds.Rows < ShortLog ? 2 : 0).Select(terms => structure with { Terms = terms });

    /// <summary>The best with features, of those that beat the same window without them. Refining others is slow, and in vain.</summary>
    public static IEnumerable<LiftingSpec> FeaturedLeaders(IReadOnlyList<Candidate> ranked)
    {
        bool Gains(Candidate featured) => !ranked.Any(plain =>
            plain is { HasFeatures: false, Lifting.Horizon: 1 }
            && Structure(plain.Lifting) == Structure(featured.Lifting)
            && plain.RelativeError <= featured.RelativeError);
        return ranked.Where(candidate => candidate.HasFeatures).Take(Leaders / 2).Where(Gains).Select(candidate => candidate.Lifting);
    }

    public static bool CanRefine(LiftingSpec lifting) => lifting.Horizon > 1 && lifting.RefinedCount() <= MostRefined;

    /// <summary>Whether another pass over the data costs next to nothing.</summary>
    public static bool IsQuick(LiftingSpec structure) => structure.RegressorCount() <= 100;

    /// <summary>Whether a design takes only seconds.</summary>
    public static bool IsSmall(LiftingSpec lifting) =>
        lifting.Model == SurrogateModel.Linear && lifting.Degree == 1
            ? lifting.Delay <= 4
            : lifting.Degree <= 2 && lifting.Layout().Size <= 4;

    public static (int Delay, int Degree, SurrogateModel Model) Structure(LiftingSpec lifting) =>
        (lifting.Delay, lifting.Degree, lifting.Model);
}
