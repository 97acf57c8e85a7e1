namespace KoopmanDsl.Identification.Diagnosis;

/// <summary>The thresholds by which a fit's troubles are named, each with its reason.</summary>
internal static class DiagnosisThresholds
{
    // The operating point.
    public const int FewestToJudge = 20; // Fewer samples can miss it by chance.
    public const double FarOutside = 0.1, FarFromOutput = 0.5; // Of a signal's span, and of an output's RMS: the model is a guess there.
    public const double DominantShare = 0.6; // Of the squared residual. A missed square leaves a constant too, but 5/9 of it at most.
    public const double LeastShift = 0.01, LeastDoubtfulShift = 0.5; // Of a signal's scale: less is harmless, or the lifting's own error.
    public const double ShiftDoubt = 0.01, FinestShift = 1e-11; // Of a shift, and of a range: the data support no more digits.
    public const double SummedErrors = 10, LeastSummedRise = 0.2; // A rise of so many errors, and of this much deviation, is no chance.

    // Dead time and sampling.
    public const int ShortestDeadTime = 5; // In samples. A longer window is the cure for less.
    public const double LateShare = 0.15, LateChance = 60; // An old input must explain this share, and more than the best of hundreds.
    public const double ThreeSigma = 9; // A squared t-statistic: an earlier sample that adds so much is part of the response.
    public const int SlowestLag = 160, SamplesPerLag = 12; // Ten to twenty samples to a time constant are plenty, and a hundred still do.

    // An actuator that clips or sticks. Evidence is in units of −2·ln(likelihood), and the rest are shares of the command's span.
    public const double ClipEvidence = 5, StickEvidence = 20; // More than a load gives to a sound one. A clip has paid a price already.
    public const double StickShare = 0.08; // Of the errors' variance: the misfit of a curved plant gives sticking less.
    public const double NearlyAll = 0.95; // Of the evidence: the grid of bands is too coarse to tell more.
    public const double LeastBand = 0.01, MostBand = 0.25; // A narrower band does no harm, and a wider one would be plain to see.
    public const double ClipDigits = 0.02; // The level is known no better.

    // What rounding alone leaves, as a share of a length or of a square.
    public const double Proportional = 1e-14, SpannedConstant = 1e-6, RoundedResidual = 1e-9, ExactFit = 1e-7;
}
