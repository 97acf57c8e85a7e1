using KoopmanDsl.Design.Regulators;
using KoopmanDsl.Identification.Liftings;
using KoopmanDsl.Model.Designs.Regulators;
using static KoopmanDsl.Verification.Bounds;

namespace KoopmanDsl.Design;

/// <summary>The sentences and the layout that every certificate shares.</summary>
internal static class Wording
{
    public const string Verified = "Verified: the proof passed an exact check. It holds for the plant as far as the assumption below does.";

    public const string VerifiedWithWarnings =
        "Verified, with warnings: the proof passed an exact check. It holds for the plant as far as the assumption below does.";

    public const string VerifiedWithCare =
        "Verified, with warnings: the proof passed an exact check, but it holds only as far as the model does. See Trust.";

    public const string VerifiedInDoubt =
        "Verified, with warnings that are grave: the proof passed an exact check, but do not use it yet. See Trust.";

    public static string Listed(IEnumerable<string> items) => items.ToArray() switch
    {
        [.. var first, var last] when first.Length > 0 => $"{string.Join(", ", first)} and {last}",
        var one => string.Concat(one),
    };

    /// <summary>What reading the log found, as a clause, or null. It has no path or line, so it is the same on every machine.</summary>
    public static string? Flaws(IEnumerable<Warning> ofLog)
    {
        string[] flaws = [.. ofLog.Where(warning => warning.Kind != WarningKind.Resampled).Select(warning => warning.Kind switch
        {
            WarningKind.Gap => "gaps",
            WarningKind.SkippedContent => "parts that were passed over",
            WarningKind.SampleTimeMismatch => "another sample time than was declared",
            WarningKind.AmbiguousLog => "parts that can be read in two ways",
            WarningKind.UnevenTime => "uneven times",
            WarningKind.SuspectReading => "suspect readings",
            WarningKind.RepeatedRows => "repeated rows",
            WarningKind.Drift => "a drift",
            WarningKind.ErrorCodes => "readings that look like error codes",
            WarningKind.WrappedReading => "a reading that wraps round",
            _ => "signs of a fault",
        }).Distinct()];
        return flaws.Length == 0 ? null : $"the log has {Listed(flaws)}";
    }

    public static string InputsKeepRanges(LiftingSpec lifting) =>
        string.Join(" and ", lifting.Inputs.Select(input => Invariant($"{input.Name} stays in [{input.Min}, {input.Max}]")))
        + " without clamping";

    /// <summary>The most that each newest output can deviate where ‖Gf‖² is at most this level.</summary>
    public static string Extent(LiftingSpec lifting, ControlLaw law, double level = 1) => string.Join(
        ", ",
        lifting.Outputs.Zip(law.Reach(lifting), (y, most) => Invariant($"{y.Name} = {y.Nominal:G12} ± {Above(Math.Sqrt(level) * most)}")));

    public static string Where(LiftingSpec lifting, ControlLaw law, double coverage, int windows) =>
        $"The region is V ≤ 1{(law.TestsPastInputs && lifting.Layout().InputDelay > 0 ? " with the past inputs in range" : "")}, "
        + Invariant($"where V is the controller's Level. It lies within {Extent(lifting, law)}, ")
        + Invariant($"and holds {Below(100 * coverage)}% of the {windows} windows in the data. ")
        + "Outside it the law still runs, clamped, with no guarantee. "
        + "IsCertified is false there, and after a reading that breaks the assumption.";
}
