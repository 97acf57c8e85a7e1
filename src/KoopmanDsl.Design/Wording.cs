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

    public static string InputsKeepRanges(LiftingSpec lifting) =>
        string.Join(" and ", lifting.Inputs.Select(input => Invariant($"{input.Name} stays in [{input.Min}, {input.Max}]")))
        + " without clamping";

    /// <summary>The most that each newest output can deviate where ‖Gf‖² is at most this level.</summary>
    public static string Extent(LiftingSpec lifting, ControlLaw law, double level = 1) => string.Join(
        ", ",
        lifting.Outputs.Zip(law.Reach(lifting), (y, most) => Invariant($"{y.Name} = {y.Nominal:G12} ± {Above(Math.Sqrt(level) * most)}")));

    public static string Where(LiftingSpec lifting, ControlLaw law, double coverage, int windows) =>
        $"The region is V ≤ 1{(law.TestsPastInputs && !lifting.Layout().IsState ? " with the past inputs in range" : "")}, "
        + Invariant($"where V is the controller's Level. It lies within {Extent(lifting, law)}, ")
        + Invariant($"and holds {Below(100 * coverage)}% of the {windows} windows in the data. ")
        + "Outside it the law still runs, clamped, with no guarantee. "
        + "IsCertified is false there, and after a reading that breaks the assumption.";
}
