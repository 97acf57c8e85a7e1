using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Cli.Build;

/// <summary>The diagnostic for each finding of the design library.</summary>
internal static class FaultRules
{
    public static void Report(this BuildLog log, KoopmanException fault, SourceSpan location) =>
        log.Report(fault.Fault.Rule(), location, fault.Message);

    public static DiagnosticDescriptor Rule(this Fault fault) => fault switch
    {
        Fault.InvalidArgument => Rules.InvalidArgument,
        Fault.MissingFile => Rules.MissingFile,
        Fault.MissingColumn => Rules.MissingColumn,
        Fault.UnreadableLog => Rules.UnreadableLog,
        Fault.TooFewRows => Rules.TooFewRows,
        Fault.TooLarge => Rules.TooLarge,
        Fault.RankDeficient => Rules.RankDeficient,
        Fault.BoundRefuted => Rules.BoundRefuted,
        Fault.Infeasible => Rules.Infeasible,
        Fault.NoiseTooLarge => Rules.NoiseTooLarge,
        Fault.Undecided => Rules.Undecided,
        Fault.InvalidDenominator => Rules.InvalidDenominator,
        Fault.SolverUnavailable => Rules.SolverUnavailable,
        Fault.NoExcitation => Rules.NoExcitation,
        Fault.RivalModel => Rules.RivalModel,
        Fault.NoiseInExactData => Rules.NoiseInExactData,
        Fault.NotAnEquilibrium => Rules.NotAnEquilibrium,
        Fault.SimulationDiverged => Rules.SimulationNotFinite,
        _ => throw new ArgumentOutOfRangeException(nameof(fault), fault, "This fault has no rule."),
    };

    public static string IdOf(WarningKind kind) => kind.Rule().Id;

    public static DiagnosticDescriptor Rule(this WarningKind kind) => kind switch
    {
        WarningKind.Gap => Rules.LogGap,
        WarningKind.SkippedContent => Rules.SkippedContent,
        WarningKind.AmbiguousLog => Rules.AmbiguousLog,
        WarningKind.Resampled => Rules.Resampled,
        WarningKind.UnevenTime => Rules.UnevenTime,
        WarningKind.SuspectReading => Rules.SuspectReading,
        WarningKind.RepeatedRows => Rules.RepeatedRows,
        WarningKind.Drift => Rules.Drift,
        WarningKind.ErrorCodes => Rules.ErrorCodes,
        WarningKind.WrappedReading => Rules.WrappedReading,
        WarningKind.Actuator => Rules.Actuator,
        WarningKind.DeadTime => Rules.DeadTime,
        WarningKind.Oversampled => Rules.Oversampled,
        WarningKind.SampleTimeMismatch => Rules.SampleTimeMismatch,
        WarningKind.RankDeficient => Rules.RankDeficientFit,
        WarningKind.FarFromNominal => Rules.FarFromOperatingPoint,
        WarningKind.NotAnEquilibrium => Rules.NominalNoEquilibrium,
        WarningKind.TwoLevels => Rules.TwoLevels,
        WarningKind.ShortLog => Rules.ShortLog,
        WarningKind.UnvisitedRegion => Rules.UnvisitedRegion,
        WarningKind.Compromise => Rules.Compromise,
        WarningKind.RivalsDisagree => Rules.RivalsDisagree,
        WarningKind.PoorFit => Rules.PoorFit,
        WarningKind.FailsNewerCheck => Rules.FailsNewerCheck,
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "This warning has no rule."),
    };
}
