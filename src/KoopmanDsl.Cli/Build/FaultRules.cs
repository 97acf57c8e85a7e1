using KoopmanDsl.Design;
using KoopmanDsl.Generators.Diagnostics;
using Microsoft.CodeAnalysis;

namespace KoopmanDsl.Cli.Build;

/// <summary>The diagnostic for each finding of the design library.</summary>
internal static class FaultRules
{
    public static void Report(this BuildLog log, KoopmanException fault, SourceSpan location) =>
        log.Report(fault.Fault.Rule(), location, fault.Message);

    public static DiagnosticDescriptor Rule(this Fault fault) =>
        fault == Fault.SimulationDiverged ? Rules.SimulationNotFinite : Rules.ForFault(fault.ToString());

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
        WarningKind.FailsNewerCheck => Rules.FailsNewerCheck,
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "This warning has no rule."),
    };
}
