namespace KoopmanDsl.Identification.Compact;

/// <summary>The thresholds of compact models, each with its reason. A score or a price is in units of −2·ln(likelihood).</summary>
internal static class CompactThresholds
{
    // The time scale, and the blocks over which readings are averaged.
    public const int LeastRows = 30; // Fewer cannot show a plant and its load apart.
    public const int ScannedRows = 3000; // A longer log is thinned to so many for the first scan.
    public const int ResolvedSamples = 10; // A response that is over in fewer samples of a thinned log needs a finer one.
    public const double BlocksPerResponse = 8; // In blocks this long, a sensor's holding, rounding and ripple are all but white.
    public const double BlocksPerDeadTime = 3; // But the dead time limits a loop's speed, so it must show,
    public const double MostBlocksPerResponse = 100; // as far as a real sensor can show it.
    public const int LeastBlocks = 80, LeastBlocksPerEpisode = 10; // Fewer cannot tell the load from the noise.
    public const int MostBlocks = 3000; // More would cost time, and pin down nothing that is still in doubt.
    public const double FinerBlocks = 1.5; // A search is begun again for blocks that are shorter by this factor.
    public const int SamplesPerBlock = 3; // A path is simulated at least this finely within a block.

    // Where the search begins.
    public const double FinestScan = 0.001; // Of an episode. Anything quicker is found by the descent, or in a finer log.
    public const double LongestShown = 0.25; // Of an episode. A slower lag does not settle in it, and only its ramp shows.
    public const double SlowestShown = 0.3; // In radians over a log or a lag. A slower wave looks like a constant to it.
    public const double DeadTimeGrowth = 0.35; // From one scanned dead time to the next. A descent bridges this much.
    public const double Slower = 6, TakenBack = 0.8; // A slow pole is so many times the plant's own, and its zero cancels this share.
    public const double LeastPart = 0.3; // In samples. A new lag needs some size, since it moves on a logarithmic scale.
    public const double DoubleLagParts = 1.5; // Two equal lags stand for more of a dead time than one does.
    public const double FirstClip = 0.5; // Half way from the middle of the range to its end.
    public static readonly double[] SlowFactors = [3, 8, 20]; // Of the response time: the slow modes that are tried.
    public static readonly double[] SlowShares = [0.3, -0.5, -3, 4, 2]; // Of the gain: a mode that adds, takes away or outweighs.

    // The search.
    public const double FirstDamping = 1e-3, MostDamping = 1e3; // Marquardt's start, and that at which a step no longer moves.
    public const double DampingUp = 8, DampingDown = 0.2; // Unequal, lest the damping go back and forth between two values.
    public const double LeastCurvature = 0.01; // A parameter of which the data say nothing still takes a finite step.
    public const int MostIterations = 30;
    public const double Converged = 0.05; // Far less than any price.
    public const double Nudge = 1e-5; // Of a parameter, for its derivative.
    public const double SlowestLag = 1000; // In episodes. Not even a quiet log can tell a slower lag from an integrator.
    public const double QuickestLag = 0.05; // In samples. A quicker lag is a fraction of dead time.
    public const double HighestCorner = 10; // In radians a block. Beyond it the load hides the noise altogether.
    public const double MostColour = 0.9; // Noise that is more alike from block to block is a load.
    public const double ScannedCorner = 0.05; // The least load of the second scan, in radians a block. It takes out any drift.
    public const double MostBend = 0.8; // An actuator's slope changes by less than this share to either end, so that it has an inverse.
    public const int ScannedDrivers = 4; // With more, a large model takes the compact one's dead times.
    public const int FewPaths = 3; // With more, only the best start is followed up.

    // The choice. Each parameter also costs the logarithm of the number of blocks.
    public const double LeadPrice = 15; // A zero in the left half-plane can mimic a start, or a load.
    public const double StartPrice = 4; // Most logs start from rest.
    public const double StandInPrice = 16; // A step that is in the log has the first claim on a response, before one that is not.
    public const double RestShown = 0.1; // Of the response time. An input that moves sooner has not shown that the plant rested.
    public const double DelayPrice = 3; // For each factor e by which a dead time exceeds its lag: the latest move is the likeliest cause.
    public const double ClipPrice = 10; // At three levels a clip fits as a bend does, and a bend is likelier.
    public const double BareWeight = 0.1; // Between families, of the deviance with no load. A real load adds alike to both.
    public const int ManyMoves = 100; // With so many, what a large model predicts one step ahead rests on the input too.
    public const double ClearWin = 0.7; // For each block. It halves the errors' variance, which no luck with a load does.
    public const double AboutAsGood = 8; // The data cannot tell a model within this from the best.
    public const double ReversalHinted = 6; // Chance gains this much from two more parameters once in twenty logs.
    public const double GainsDisagree = 2.5; // No one law is good for gains that differ by this factor.

    // A step test. The shares are of the output's RMS about its mean.
    public const int FewMoves = 6; // In an episode. A load would have to turn at each of more.
    public const double LargeLoad = 0.4; // A fit that leaves so much to the load and the start plainly parts from the log.
    public const double AllLoad = 0.8; // One that leaves so much explains a third of the variance at most.
    public const double SmallLoad = 0.3; // One that leaves less explains nine tenths of the variance.

    // The plants that the data allow.
    public const double Edge = 8; // Two standard deviations, of twice the covariance: the shape and the noise are never quite right.
    public const double EdgeSlack = 2; // So much more is let pass, since a step aims at the edge itself.
    public const double LoosestParameter = 2; // The standard deviation of a parameter that the data say nothing of.
    public const double UnseenBend = 0.15; // Between the only two levels of a log, a usual actuator's slope is off by this share.
    public const double SpareShare = 0.5; // A stretch that holds more of what the log shows of an input cannot be held out.
    public const int MostOtherShapes = 8;

    // The window.
    public const double MemoryPerDeadTime = 0.5; // The filter's time constant, of the apparent dead time: a loop's own is about 1.
    public const double MemoryPerNoiseTime = 2.2; // The like, of the time in which noise lets a loop act.
    public const double MemoryPerLag = 0.6, ShortestMemory = 0.4; // Its most, of the slowest lag, and its least, in samples.
    public const double CancellingLead = 0.3; // Of a lag. With a longer lead the two lose at most 33 degrees of phase.
    public const double MemoryGrowth = 1.1; // From one trial to the next. A loop does not notice less.
    public const double NoiseMoves = 0.02; // Of an input's range: what a design lets noise move it by, unless it is told otherwise.
    public const double LeastNoise = 0.0015, WidestRange = 20; // Beside signals of ±1: a design assumes no better sensor or wider input.
    public const double DeadTimeSlack = 0.2; // In samples. A dead time that is this much short of a whole number counts as that.
    public const double NominalRidge = 0.003; // A coefficient of 1 costs as much as this relative error of the response.
    public const double NeighbourRidge = 0.02; // The like for a difference from the model's, which the loop must then bear.
    public const int MostRegisters = 240; // A law holds 256 values at most, and adds a few to the window's.
    public const double CloseFit = 0.03; // A longer window would gain nothing.
    public const double WorstFit = 0.1; // A window that errs more does not stand for the model.
    public const double DisturbanceWeight = 0.3; // A disturbance's path is outside the loop, so its error matters less.

    // The slope set.
    public const double QuickLoop = 0.4, SlowLoop = 0.06; // The crossovers of a usual loop and a gentle one, of the window's band.
    public const double StaticFrequency = 0.1; // Of the slowest lag's corner. Below it a response is its static gain.
    public const double MostWorth = 10; // Bounds the change of a band's weight in one round, lest the weights swing.
    public const double LeastDoubt = 0.01; // Of the gain: even an exact log leaves this much.

    // Spikes.
    public const double SpikeMoves = 8; // A reading is a spike if it is so many large moves from its neighbours' median,
    public const double LargeMove = 0.9; // where a large move is this quantile of those between samples,
    public const double LeastSpike = 0.05; // if that is this share of the span, since less does no harm,
    public const double MostSpikes = 0.02; // and if at most this share of the readings are such.

    // Rounding.
    public const double DefiniteShare = 1e-10; // Of a diagonal. It keeps a factorisation clear of rounding.
    public const double LeastResponse = 1e-12, LeastSquare = 1e-14, LeastSpread = 1e-18; // They keep what is 0 from being divided by.
    public const int Digits = 12; // Of a dead time, so that one which is held at 0 stays there.
    public const double Rigid = 1e30; // A weight beside which all others vanish.
    public const double FarFromOne = 1e100; // Within this factor a product neither overflows nor becomes subnormal, which is slow.
    public const double SettledFilter = 1e-13; // A Kalman gain that changes by less has reached its last digits.
    public const double SettlingRadians = 24; // Of the corner. It has done so by then, so no more room is made at first.
}
