using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Generators.Diagnostics;

// The rules about data (1xx), designs (2xx) and stored files (3xx). All but NotBuilt and NewerFormat come from the build step alone.
internal static partial class Rules
{
    public static readonly DiagnosticDescriptor MissingFile = Error("KOOP101", "No file matches a log's path");

    public static readonly DiagnosticDescriptor MissingColumn = Error("KOOP102", "A log lacks a column");

    public static readonly DiagnosticDescriptor UnreadableLog = Error("KOOP103", "A log cannot be read");

    public static readonly DiagnosticDescriptor TooFewRows = Error("KOOP104", "The data hold too few windows");

    public static readonly DiagnosticDescriptor SimulationNotFinite = Error("KOOP105", "The simulated data are not finite");

    public static readonly DiagnosticDescriptor LogGap = Warning("KOOP106", "A log has a gap");

    public static readonly DiagnosticDescriptor SampleTimeMismatch = Warning("KOOP107", "A log's time column disagrees with SampleTime");

    public static readonly DiagnosticDescriptor RankDeficientFit = Warning("KOOP108", "The data do not determine every coefficient");

    public static readonly DiagnosticDescriptor FarFromOperatingPoint = Warning("KOOP109", "The data never come near the operating point");

    public static readonly DiagnosticDescriptor NominalNoEquilibrium =
        Warning("KOOP110", "The operating point is no equilibrium of the model");

    public static readonly DiagnosticDescriptor DelayTooShort = Warning("KOOP111", "The window is too short to determine the state");

    public static readonly DiagnosticDescriptor SkippedContent = Warning("KOOP112", "Part of a log is passed over");

    public static readonly DiagnosticDescriptor AmbiguousLog = Warning("KOOP113", "A log can be read in two ways");

    public static readonly DiagnosticDescriptor Resampled = Info("KOOP114", "Signals were joined on time", "{0}");

    public static readonly DiagnosticDescriptor UnevenTime = Warning("KOOP115", "The rows of a log are not evenly spaced in time");

    public static readonly DiagnosticDescriptor SuspectReading = Warning("KOOP116", "A reading looks like a fault of the sensor");

    public static readonly DiagnosticDescriptor RepeatedRows = Warning("KOOP117", "A log repeats its rows");

    public static readonly DiagnosticDescriptor Drift = Warning("KOOP118", "An output drifts");

    public static readonly DiagnosticDescriptor DeadTime = Warning("KOOP119", "An input acts later than the window reaches");

    public static readonly DiagnosticDescriptor Oversampled = Warning("KOOP120", "A log is oversampled");

    public static readonly DiagnosticDescriptor ErrorCodes = Warning("KOOP121", "A log holds a probe's error codes");

    public static readonly DiagnosticDescriptor WrappedReading = Warning("KOOP122", "An output wraps round, and has no Period");

    public static readonly DiagnosticDescriptor Actuator = Warning("KOOP123", "An actuator sticks or clips");

    public static readonly DiagnosticDescriptor RankDeficient = Error("KOOP201", "The data do not determine the model of a design");

    public static readonly DiagnosticDescriptor BoundRefuted = Error("KOOP202", "The data refute the assumed residual bound");

    public static readonly DiagnosticDescriptor Infeasible = Error("KOOP203", "No controller meets the conditions");

    public static readonly DiagnosticDescriptor NoiseTooLarge = Error("KOOP204", "The noise is too large for a certificate");

    public static readonly DiagnosticDescriptor Undecided = Error("KOOP205", "The design reached no verdict");

    public static readonly DiagnosticDescriptor SolverUnavailable = Error("KOOP206", "The chosen solver cannot be run");

    public static readonly DiagnosticDescriptor RefutedBoundAllowed =
        Warning("KOOP207", "The design rests on a bound that the data refute");

    public static readonly DiagnosticDescriptor NoExcitation = Error("KOOP210", "The log has no outside excitation");

    public static readonly DiagnosticDescriptor RivalModel =
        Error("KOOP211", "The loop fails on another model that fits the data as well");

    public static readonly DiagnosticDescriptor NoiseInExactData = Error("KOOP212", "Data that are declared exact hold noise");

    public static readonly DiagnosticDescriptor NotAnEquilibrium =
        Error("KOOP213", "The plant does not rest at the regulator's operating point");

    public static readonly DiagnosticDescriptor TwoLevels = Warning("KOOP214", "An input was logged at only two levels");

    public static readonly DiagnosticDescriptor ShortLog = Warning("KOOP215", "The log is too short");

    public static readonly DiagnosticDescriptor UnvisitedRegion = Warning("KOOP216", "The data do not visit the certified region");

    public static readonly DiagnosticDescriptor FailsNewerCheck = Warning("KOOP217", "A stored design fails a newer check");

    public static readonly DiagnosticDescriptor Compromise = Warning("KOOP218", "A design gave up part of what was asked");

    public static readonly DiagnosticDescriptor RivalsDisagree = Warning("KOOP219", "Models that fit the data disagree about the loop");

    public static readonly DiagnosticDescriptor PoorFit = Warning("KOOP220", "The model hardly predicts the log");

    public static readonly DiagnosticDescriptor NotBuilt = Error(
        "KOOP301",
        "The stored file is not up to date",
        "'{0}' {1}. Build the project to make it. Until then the members that need it throw.");

    public static readonly DiagnosticDescriptor Locked = Error(
        "KOOP302",
        "A locked build needs an up-to-date stored file",
        "'{0}' {1}, and KoopmanLocked forbids making it. Build once without KoopmanLocked, and commit the file.");

    public static readonly DiagnosticDescriptor DamagedFileReplaced = Warning(
        "KOOP303", "A damaged stored file is made again", "'{0}' is damaged: {1}. It is made again from the data. Commit the new file.");

    public static readonly DiagnosticDescriptor DamagedFileLocked = Error(
        "KOOP304",
        "A locked build found a damaged stored file",
        "'{0}' is damaged: {1}. Restore it from version control, or build once without KoopmanLocked.");

    public static readonly DiagnosticDescriptor NewerFormat = Error(
        "KOOP305",
        "The stored file has a newer format",
        "'{0}' was written by a newer KoopmanDsl: {1}. Update the package, or delete the file to have it made again.");

    public static readonly DiagnosticDescriptor CannotWrite = Error(
        "KOOP306",
        "The stored file cannot be written",
        "'{0}' cannot be written: {1}. Once the file and its folder can be written, build again.");

    public static readonly DiagnosticDescriptor Crash = Error(
        "KOOP307",
        "The build step failed for a reason of its own",
        "The build step crashed: {0}. This is a defect in KoopmanDsl. Please report it with '{1}'.");
}
