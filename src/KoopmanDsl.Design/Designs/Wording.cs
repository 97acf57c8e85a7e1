using System.Globalization;
using KoopmanDsl.Model.Designs.Regulators;
using static System.FormattableString;

namespace KoopmanDsl.Design.Designs;

/// <summary>The sentences and the layout that every certificate shares.</summary>
internal static class Wording
{
    public const string Verified = "Verified: the proof passed an exact check. It holds for the plant as far as the assumption below does.";

    public const string VerifiedWithWarnings =
        "Verified, with warnings: the proof passed an exact check. It holds for the plant as far as the assumption below does.";

    /// <summary>
    /// A positive number rounded up to so many significant digits, so that a printed bound is never better than the proven one.
    /// </summary>
    public static string Above(double value, int digits = 3) => Rounded(value, digits, Math.Ceiling);

    public static string Below(double value, int digits = 3) => Rounded(value, digits, Math.Floor);

    public static string Percent(double share) => (100 * share).ToString("G3", CultureInfo.InvariantCulture) + "%";

    /// <summary>λ², with enough digits to tell it from 1.</summary>
    public static string Factor(double decayRate) =>
        Above(decayRate * decayRate, Math.Min(15, 2 - (int)Math.Log10(1 - (decayRate * decayRate)) + 1));

    /// <summary>What differs once G is scaled up and the rate is slower.</summary>
    public static string Weaker(double scale, double decayRate) =>
        $"the region is {Above(100 * (scale - 1), 2)}% narrower, V shrinks by the factor {Factor(decayRate)}";

    public static string HalfLife(double decayRate)
    {
        double samples = Math.Ceiling(Math.Log(0.5) / (2 * Math.Log(decayRate)));
        return samples > 1 ? Invariant($"at least halves every {samples} samples") : "at least halves every sample";
    }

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

    private static string Rounded(double value, int digits, Func<double, double> round)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) + 1 - digits);
        double rounded = double.IsNormal(unit) ? round(value / unit) * unit : value;
        return rounded.ToString($"G{digits}", CultureInfo.InvariantCulture);
    }
}
