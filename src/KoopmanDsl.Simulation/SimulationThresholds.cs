namespace KoopmanDsl.Simulation;

/// <summary>The thresholds by which scenarios are planned and loops are scored.</summary>
internal static class SimulationThresholds
{
    public const int Levels = 41; // The set points that are tried for rest, 2.5 % of the range apart.
    public const double SetPointStep = 0.15; // Of the set points that can be held: an everyday step, which may meet a limit.
    public const double Load = 0.05, DisturbanceStep = 0.25; // Of an input's range and of a disturbance's: what a loop can still reject.
    public const double BeyondLog = 0.1; // Of an input's span in the log. The model is trusted so far outside it.
    public const double Headroom = 0.02; // Of an input's range. Nearer to a limit, a loop has no room to act.
    public const double UsualDwell = 3; // In the certificate's settling times, for each stage of a scenario that nobody has written.
    public const int LongestUsualStage = 20_000, MostSamples = 1_000_000; // A run is held in memory, and its law is interpreted.
    public const int Knocks = 10; // A knock on a regulator's input is halved so many times at most, to a thousandth of its range.
    public const double LostError = 100; // A mean error of so many spans is a loop that has run away.
    public const double SettledBesideStage = 0.05, SettledBesideRun = 0.005; // What the eye takes for settled, in a figure of the run.
    public const int ShortestStage = 30, LongestStage = 3000; // In samples. A figure needs the first, and cannot show more than the second.
}
