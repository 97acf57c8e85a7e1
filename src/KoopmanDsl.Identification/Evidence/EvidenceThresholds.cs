namespace KoopmanDsl.Identification.Evidence;

/// <summary>The thresholds by which an experiment is judged, each with its reason.</summary>
internal static class EvidenceThresholds
{
    public const int MostSampledRows = 4000; // A variance or a share of the rows is then known to a few percent.

    // Excitation. The shares are of a variance.
    public const int ControllerLags = 5; // The state of a filtered PID controller, with a sample or two of delay.
    public const int RowsPerCoefficient = 3; // With fewer, a fit explains anything.
    public const double Exact = 1e-12, ExactUnderFeedback = 1e-10; // So little is left by rounding alone.
    public const double Unexplained = 0.9; // Regressors that leave this much, less what chance takes, tell nothing.
    public const double ChanceDeviations = 5; // Chance does not explain so many standard deviations more than its mean.
    public const double NearIntegrator = 0.02; // Weights of an input's own past that sum this near to 1 are integral action.
    public const double LeastEffect = 0.01; // Of an output to come: an excitation that accounts for less is only rounding.
    public const double BeyondChance = 20; // A squared t-statistic that chance does not reach, even as the best of some dozens.

    // A direct term. The shares are of the variance that the past leaves of an output.
    public const double LeastDirectShare = 0.1; // A smaller one is lost in the noise, and the bound covers it as noise.
    public const double DirectShareUnderFeedback = 0.999; // A controller that explained so much would have had no excitation.
    public const double HeldShare = 0.5; // An input that repeats its value in so many rows was not made from the readings.

    // Coverage.
    public const int LeastSettlingTimes = 3; // A shorter log does not show the static gain.
    public const int LeastSettlingTimesUnderLoad = 10; // Nor does one shorter than this tell a slow mode from a load that wanders.
    public const double SettledBand = 0.05; // Of a step response's peak: the usual band of a settling time.
    public const double Slowing = 0.9; // A response that travels less than this of what it did before neither integrates nor grows.
    public const double OtherGain = 0.5; // Of the best rival's. A slow term that only fits the noise moves a gain by a tenth or so.
    public const int LongestStep = 10_000; // Samples. The slowest filter of a rival has settled by then.
    public const double MostUnvisited = 0.4; // Of a certified range: further beyond the data, the model is a guess.
    public const double LevelWidth = 0.06; // Of a signal's span: values this near differ by the noise of their measurement.
    public const double InTransit = 0.02; // Of the rows: so many lie between levels while an actuator travels.
    public const int HeldRows = 30; // A value that is held for so long shows its own effect on the plant.

    // Rivals. The ratios are of held-out errors.
    public const double AsGood = 1.02; // The held-out stretches cannot tell two such models apart.
    public const double NearlyAsGood = 1.1; // Another curvature that predicts this well may still be the true one.
    public const double FarBetter = 1.5; // While each higher degree predicts this much better, the next might explain the rest.
    public const int MostContenders = 8; // The loop is simulated on each.
    public const double Diverged = 1e6; // In units of the outputs' RMS: a plant that goes there could not be logged in open loop.

    // Noise and offsets in data that are declared exact.
    public const double LastDigit = 1e-5; // Of an output: the last digit of a log, and no noise.
    public const double NoiseRemains = 0.65; // Of an error: in a fit to fewer windows, curvature shrinks below this and noise does not.
    public const double SmoothCorrelation = 0.2; // Beyond chance, residuals this alike at neighbouring windows are curvature.
    public const double OffsetDeviations = 5; // An offset of so many RMS errors is no chance,
    public const double OffsetAgreement = 0.3; // and no fault of one fit, if a fit to all windows finds it within this share.
}
