namespace KoopmanDsl.Model.Designs.Tracking;

/// <summary>When a running tracking controller doubts a reading or its plant, and how gently it takes over.</summary>
/// <remarks>A span is that of the signal in the log. A deviation is a standard deviation of the model's error one step ahead.</remarks>
internal static class WatchThresholds
{
    /// <summary>No sensor is taken to be quieter than this share of its span, since a log may come from a simulation.</summary>
    public const double LeastNoise = 0.001;

    /// <summary>Nor is a loop taken to settle in fewer samples, since it takes so many to tell a fault from noise.</summary>
    public const int ShortestSettling = 12;

    /// <summary>Keeps every multiple of the settling time within a count.</summary>
    public const int LongestSettling = 1_000_000;

    /// <summary>The share of its last error that a prediction takes back. The rest is put down to a load, and stays.</summary>
    public const double NoiseShare = 0.75;

    /// <summary>The weight of the newest sample in a running mean. It follows a noisier sensor before that seems wild for long.</summary>
    public const double Newest = 1.0 / 16;

    /// <summary>A reading is wild beyond so many deviations of the log's error and of the recent one, taken together.</summary>
    public const double WildDeviations = 5;

    /// <summary>A smaller jump, as a share of the span, is too small to do harm.</summary>
    public const double HarmlessJump = 0.01;

    /// <summary>A plant may be on the move when it is first read, so a jump of this share of the span is let through for a while.</summary>
    public const double FirstJump = 0.15;

    /// <summary>A load of this share of an input's range may come at once, so the jump that it gives a quick plant is not wild.</summary>
    public const double SuddenLoad = 0.2;

    /// <summary>A move may miss the predicted one by so many times its size, since the slopes are uncertain.</summary>
    public const double MoveDoubt = 2;

    /// <summary>A jump that outlasts so many samples is an upset, and is believed. More would endanger an unstable plant.</summary>
    public const int DoubtedSamples = 2;

    /// <summary>A reading so many spans from both the log and the prediction is an error code, unless it moves like a live one.</summary>
    public const double FarSpans = 2;

    /// <summary>The same for the first reading, which may be a cold start.</summary>
    public const double ColdSpans = 64;

    /// <summary>A live reading moves by less than this share of the span in a sample. Garbage moves by more.</summary>
    public const double LiveStep = 0.25;

    /// <summary>After a longer gap, the jump to the real reading is the model's drift, and must not be answered as a move.</summary>
    public const int ShortGap = 4;

    /// <summary>The least timeout that is not declared, in samples. So even in the quickest loop a doubted jump never times out.</summary>
    public const int ShortestTimeout = ShortGap + 1;

    /// <summary>A signal's scale is within √2 of half its span, and its centre is rounded, so its log lies within ± this.</summary>
    public const double LoggedReach = 1.5;

    /// <summary>Two values that differ by fewer deviations may be one, since noise alone could part them.</summary>
    public const double SameDeviations = 5;

    /// <summary>A sample disagrees with the model beyond so many deviations, which noise does three times in a thousand.</summary>
    public const double MisfitDeviations = 3;

    /// <summary>And only beyond this share of the span, and this share of the recent moves.</summary>
    public const double MisfitSpan = 0.005, MisfitMove = 0.5;

    /// <summary>A load makes the model miss to one side. A plant has changed if it misses to both, for so many settling times.</summary>
    public const double MisfitSettlings = 1.5;

    /// <summary>A sample that agrees makes up for only this share of one that does not, since a cycle of misses passes through zero.</summary>
    public const double Amends = 0.5;

    /// <summary>A still reading should have moved once its predicted moves add up to so many deviations, and one step.</summary>
    public const double FrozenDeviations = 3;

    /// <summary>And to a move of this share of the span besides, which a drifting load could hide from a coarse sensor.</summary>
    public const double FrozenSpan = 0.04;

    /// <summary>The loop may cancel a load of this share of each input's range, and leave a coarse sensor where it was.</summary>
    public const double HiddenLoad = 1.0 / 16;

    /// <summary>But only one that is worth at most so many of the sensor's finest steps, so none is hidden from a fine one.</summary>
    public const double HiddenSteps = 8;

    /// <summary>It is frozen after this share of the settling time. A sensor that is read less often than that is of no use.</summary>
    public const double FrozenSettlings = 0.5;

    /// <summary>Noise reverses a fine sensor at about every other step, and nothing else does at more than this share of them.</summary>
    public const double NoisyReversals = 0.25;

    /// <summary>A reversal counts only if it misses the reading before last by this share of itself. A flicker returns to it.</summary>
    public const double Uneven = 0.125;

    /// <summary>A reversal counts if it is so many of the sensor's finest steps, so that a coarse one may flicker and then rest.</summary>
    public const double CoarseSteps = 2.5;

    /// <summary>No step is taken to be finer than this share of a deviation, so that one without noise may come to rest.</summary>
    public const double FinestStep = 1.0 / 64;

    /// <summary>An error swings beyond this share of the span, and an input beyond this share of its range.</summary>
    public const double ErrorSwing = 0.015, InputSwing = 0.1;

    /// <summary>And only beyond so many deviations of its noise.</summary>
    public const double SwingDeviations = 6;

    /// <summary>A swing counts if it keeps this share of the last to its side. A well-tuned loop keeps a quarter at most.</summary>
    public const double Sustained = 0.7;

    /// <summary>So many swings of an error in a row are an oscillation. A load that comes and goes gives two.</summary>
    public const double ErrorSwings = 3;

    /// <summary>An input needs more, since one large step can take it from limit to limit and back twice.</summary>
    public const double InputSwings = 6;

    /// <summary>A step can ring briefly, so a swing after a rest of less than this share of the settling time counts as half.</summary>
    /// <remarks>So quick a cycle soon makes up for it. A loop in which that rest is under two samples has no time to spare.</remarks>
    public const double QuickRest = 1.0 / 32, ShortestQuickRest = 2, QuickSwing = 0.5;

    /// <summary>Swings are in a row unless the loop rests for so many settling times between them.</summary>
    public const double RestSettlings = 1;

    /// <summary>A sample spent far to one side counts as this share of one at rest, so a slow cycle is seen and an offset is not.</summary>
    public const double AsideShare = 0.125;

    /// <summary>A signal rests within this share of its latest peaks.</summary>
    public const double RestShare = 0.25;

    /// <summary>The most that the first automatic step after a manual one moves an input, as a share of its range.</summary>
    public const double FirstMove = 1.0 / 256;

    /// <summary>After that, the set point is approached at a pace that moves no input by more than this share in a sample.</summary>
    public const double GentleMove = 1.0 / 64;

    /// <summary>The approach slows down with a time constant of this share of the settling time, and at least of so many samples.</summary>
    public const double ApproachShare = 0.25, ShortestApproach = 16;
}
