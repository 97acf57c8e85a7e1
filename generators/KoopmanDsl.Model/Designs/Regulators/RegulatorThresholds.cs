namespace KoopmanDsl.Model.Designs.Regulators;

/// <summary>The thresholds of a running regulator. A span is the width of a signal's declared range.</summary>
internal static class RegulatorThresholds
{
    public const double JumpSpans = 0.5; // A regulated plant that gets so far outside its range does so in smaller moves than this.
    public const double FarSpans = 2; // A constant reading further than this from the range is an error code.
    public const int DoubtedSamples = 2; // A spike lasts a sample or two. What lasts longer is an upset.
    public const double GuardSpans = 100; // No reading is stored beyond: far past any plant, yet a polynomial of it fits a float.
    public const double ActuatorSpans = 10; // An applied input further than this from its limits is an error code.
    public const double MostTurns = 1e6; // Of a wrapped reading. Floats count so many exactly.
    public const double LargestBound = 3e38; // A declared bound past this is none, since a float cannot hold it.

    public const double SettledShare = 0.02; // The usual meaning of a settling time.
    public const int ShortestTimeout = 5; // By default a doubted jump never times out.
    public const int LongestTimeout = 1000; // Beyond it, the model has long come to rest.
    public const int LongestSettling = 1_000_000; // A float can still tell so slow a rate from none.
    public const double MostSettlingWork = 2e7; // Products, to simulate a loop that has no proven rate. The compiler waits for it.
    public const int MostModelTerms = 3000; // The model is expanded inside the compiler, and past this takes too long.

    public const int WatchStride = 3; // The model costs as much as the law. An odd stride sees both halves of a two-sample cycle.
    public const double LoadGain = 0.25; // A load is learned in some four comparisons, which averages the noise of each.
    public const double SurpriseSpans = 0.02; // Less is put down to noise that the design's data did not have.
    public const double SurpriseShare = 0.5; // A model that explains half of a move is only rough.
    public const double NoiseBounds = 2; // An error less the learned load can hold the noise bound twice.
    public const int Surprises = 8, MostSurprises = 16; // Net counts. A step of a load gives up to 6 before it is learned.

    public const double SwingSpans = 0.03; // A smaller reversal is noise.
    public const double SustainedShare = 0.7; // Of the largest swing so far. Noise moves those of a limit cycle by less.
    public const double LeastFading = 2; // Time constants in a settling time. A healthy loop has ln 50, which is twice as many.
    public const int Swings = 8; // Four whole cycles.
    public const int PaceRatio = 3, PaceSlack = 2; // A limit cycle may rise and fall at different speeds, and a count is off by a sample.
    public const int LongestSwing = 10_000; // In samples. So many times the ratio must fit the 16 bits of a small processor's int.

    public const int LivelySamples = 24, StillSamples = 12; // Noise that moves so often seldom repeats so long: once in 10⁸ samples.
    public const int RepeatWeight = 4, MostLively = 40; // A reading that repeats in one sample of five or more never counts as lively.
    public const double SingleStep = 1.5; // A plant that comes to rest makes its last move by one step of its converter.
    public const double RoundingShare = 1e-6; // With no converter, it makes it in the last digits of a float.
}
