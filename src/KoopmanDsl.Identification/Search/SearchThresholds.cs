namespace KoopmanDsl.Identification.Search;

/// <summary>The thresholds of the search for a lifting, each with its reason.</summary>
internal static class SearchThresholds
{
    public const double Exact = 1e-9; // Of an output's deviation: less is rounding, so on exact data the simplest exact model leads.
    public const double Promising = 3; // An automatic model with so many times the best plain one's error has no relative worth trying.
    public const double FairShare = 0.8; // Of the regressors: a selection that keeps more is the whole model again.
    public const double CurvedRidge = 1e-6; // It keeps the products of a process model from cancelling one another.
    public const double CloseEnough = 0.01; // Of an output's deviation: features that no design can use would add nothing of worth.
    public const int MostRefined = 300; // Coefficients. A step of a refinement costs their square for every row.

    // A process model has a constant and more freedom, and no regulator can be designed on it. So it must be clearly better.
    // With a long dead time it is the other way round: a plain window that reaches so far is too long for any design.
    public const double Handicap = 1.1, TermHandicap = 0.002;

    // No design can use features. And the best of their many variants is flattered by chance: on a short log, by more than a tenth.
    public const double FeatureHandicap = 1.25;

    // The shares of the time budget by which stages end, so that each later one has a turn.
    public const double StructuresEnd = 0.6, PolesEnd = 0.7, LeadersEnd = 0.85;
}
