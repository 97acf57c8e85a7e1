namespace KoopmanDsl.Cli.Modelling;

/// <summary>The thresholds of <c>fit</c> and <c>search</c>.</summary>
internal static class ModellingThresholds
{
    public const double DefaultSeconds = 60; // What a user waits for at a terminal.
    public const double MostSeconds = 1e6; // A timer cannot hold much more.
    public const double RankingShare = 0.7; // Of the budget. The rest is enough for a few designs.
    public const double ProcessShare = 0.15; // Of the budget, for process models, of which there are few.
    public const double PoorError = 0.5; // A model that errs by this share of the outputs' spread is little better than a constant.
    public const int Designs = 3; // The best structures that are designed for. Later ones seldom differ in their verdict.
    public const int ShortWindow = 8; // A design on a longer window may take all the time that there is.
    public const int PrintedLeaders = 10, MostPrintedTerms = 12; // What fits a screen. --json has all.
}
